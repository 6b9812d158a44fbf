"""Stop the service and remove it. The settings, the token and the saved state are kept.

examples:
  sudo tlcmatrix uninstall
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...config.files.locate import SYSTEM_SETTINGS
from ..install import unit
from ..install.system import LIVE, add_root, call, check_can_change, under


def add_arguments(parser: ArgumentParser) -> None:
    add_root(parser)


def run(arguments: Namespace) -> None:
    root: Path = arguments.root
    check_can_change(root, f"{unit.own_command()} uninstall")
    was_installed = unit.is_installed(root)
    if was_installed and root == LIVE:
        call("systemctl", "stop", unit.UNIT)
    unit.remove_own_copies(root)
    for path in (unit.ENABLED_PATH, unit.DROP_IN_PATH):
        (root / path).unlink(missing_ok=True)
    if root == LIVE:
        call("systemctl", "daemon-reload")
    print("The service is removed." if was_installed else "The service was not installed.")
    folders = (under(root, path) for path in (SYSTEM_SETTINGS.parent, unit.STATE_FOLDER))
    if kept := [str(folder) for folder in folders if folder.exists()]:
        print(f"Kept: {' and '.join(kept)}.")
