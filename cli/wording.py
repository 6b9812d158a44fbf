"""Phrases that several commands print."""

import sys
from typing import Any

_PAGE_STATES = ("showing", "held", "stale", "parked", "waiting")


def own_name() -> str:
    """What to type to run this command."""
    import shutil

    return "tlcmatrix" if shutil.which("tlcmatrix") == sys.argv[0] else sys.argv[0]


def brightness_line(brightness: dict[str, Any]) -> str:
    percent = f"{round(brightness['percent'], 1):g} %"
    if not brightness["on"]:
        return f"off ({percent} when on)"
    limit = f", limited by {brightness['limited_by']}" if brightness["limited_by"] else ""
    return (
        f"{percent}{limit}: {brightness['average_ma']:.3g} mA average, "
        f"{brightness['peak_ma']:.3g} mA peak for each white LED"
    )


def time_left(entry: dict[str, Any]) -> str:
    return "" if entry["remaining_s"] is None else f", {entry['remaining_s']:.0f} s left"


def page_line(page: dict[str, Any]) -> str:
    states = "".join(f", {state}" for state in _PAGE_STATES if page.get(state))
    left = "" if page["stale"] else time_left(page)
    return f"{page['name']}: {page['summary']} for {round(page['duration_s'], 1):g} s{left}{states}"


def value_line(value: dict[str, Any]) -> str:
    return f"{value['name']}: {value['value']}{', stale' if value['stale'] else time_left(value)}"


def timer_line(timer: dict[str, Any]) -> str:
    state = "done" if timer["done"] else "running" if timer["running"] else "paused"
    return f"{timer['name']}: {timer['seconds']:.0f} s{' left' * timer['counts_down']}, {state}"
