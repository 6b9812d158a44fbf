"""Where the state is kept, and how a file is written so that a power cut cannot tear it."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ...config.settings import Settings


def state_folder(settings: Settings) -> Path:
    if settings.state.dir:
        return settings.state.dir
    if from_systemd := os.environ.get("STATE_DIRECTORY"):
        return Path(from_systemd.partition(":")[0])
    usual = "~/Library/Application Support" if sys.platform == "darwin" else "~/.local/state"
    # Unlike Path.expanduser, this does not raise for a user with no home.
    home = os.environ.get("XDG_STATE_HOME") or os.path.expanduser(usual)  # noqa: PTH111
    return Path(home) / "tlcmatrix"


def write_whole(path: Path, data: bytes | Iterable[bytes]) -> None:
    """Replace a file atomically.

    After a power cut at any moment, the file holds either what it did or `data`.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(path.name + ".new")
    try:
        with draft.open("wb") as file:
            file.writelines([data] if isinstance(data, bytes) else data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError:
        with suppress(OSError):
            draft.unlink()
        raise
    folder = os.open(path.parent, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)
