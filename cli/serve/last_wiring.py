"""The pins that the service last drove, kept so that `tlcmatrix blank` needs no settings."""

import json
import logging
import os
from pathlib import Path

from ...daemon.buses.wiring import Wiring

log = logging.getLogger(__name__)

_NAME = "wiring.json"


def runtime_folder() -> Path | None:
    """Return the service's runtime folder.

    It is in memory, and lasts until the unit's ExecStopPost has run.
    """
    folders = os.environ.get("RUNTIME_DIRECTORY")
    return Path(folders.partition(":")[0]) if folders else None


def remember_wiring(wiring: Wiring) -> None:
    if folder := runtime_folder():
        draft = folder / f"{_NAME}.new"
        try:
            draft.write_text(json.dumps(wiring._asdict()))
            draft.replace(folder / _NAME)
        except OSError as error:
            log.warning(
                "%s cannot be written: %s. `tlcmatrix blank` will go by the settings file.",
                folder,
                error.strerror,
            )


def last_wiring() -> Wiring | None:
    folder = runtime_folder()
    try:
        return Wiring.from_json((folder / _NAME).read_bytes()) if folder else None
    except (OSError, ValueError, TypeError, KeyError):
        return None
