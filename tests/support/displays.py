"""A real Display on the simulator, inside the test's own process."""

from contextlib import closing

from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.display import Display


def open_display(folder, **tables):
    """Each keyword is a table of settings. The gamma is 1 unless they say otherwise."""
    tables["refresh"] = {"gamma": 1.0} | tables.get("refresh", {})
    return closing(Display(parse_settings({"state": {"dir": "state"}} | tables, folder)))
