"""The state file. One that cannot be read whole is never overwritten before a copy is kept."""

import hashlib
import json
import shutil
import time
from collections.abc import Iterable
from contextlib import suppress
from itertools import count
from pathlib import Path

from pydantic import ValidationError

from ...frames.core.blob import json_pieces
from ..problems import Problems, log_once
from .files import write_whole
from .salvage import salvaged
from .saved import Saved, is_newer

_NOT_READ = "was there before this daemon came to use the folder."


class StateFile:
    """One thread at a time may use it."""

    def __init__(self, folder: Path, problems: Problems) -> None:
        self.path = folder / "state.json"
        self._problems = problems
        self._written_digest = b""
        # Until it has been read, a file that is there is someone else's.
        self._why_keep: str | None = _NOT_READ

    def load(self) -> Saved | None:
        saved, self._why_keep = self._read()
        try:
            self._set_aside(is_in_use=saved is not None)
        except OSError:
            self._report_kept("It will be copied before the first save.")
        return saved

    def save(self, saved: Saved) -> None:
        """Write it, unless the file holds just that. Raises `OSError`."""
        digest = _digest(json_pieces(saved))
        if digest != self._written_digest:
            self._set_aside(is_in_use=True)
            write_whole(self.path, json_pieces(saved))
            self._written_digest = digest

    def _read(self) -> tuple[Saved | None, str | None]:
        """Return the state if there is one, and what is wrong with the file."""
        state = None
        try:
            state = json.loads(self.path.read_bytes())
            saved, faults = salvaged(state)
        except (FileNotFoundError, NotADirectoryError):
            return None, None
        except OSError as error:
            return None, f"cannot be read: {error.strerror}."
        except (ValidationError, ValueError, RecursionError):
            return None, "is from a newer tlcmatrix." if is_newer(state) else "is damaged."
        return saved, f"holds what is not valid. {' '.join(faults)}" if faults else None

    def _set_aside(self, is_in_use: bool) -> None:
        """Keep the file under another name, if it needs that. One that is in use also stays."""
        if self._why_keep and self.path.exists():
            aside = self._unused_name()
            if not is_in_use:
                self.path.rename(aside)
            else:
                _copy(self.path, aside)
            self._report_kept(f"It is kept as {aside.name}.")
        self._why_keep = None

    def _report_kept(self, where: str) -> None:
        text = f"{self.path} {self._why_keep} {where}"
        if self._why_keep is _NOT_READ:
            log_once(text)
        else:
            self._problems.report("old state", text)

    def _unused_name(self) -> Path:
        stamp = time.strftime("%Y%m%d-%H%M%S")
        names = (f"state.{stamp}{f'-{number}' if number else ''}.json" for number in count())
        return next(path for path in map(self.path.with_name, names) if not path.exists())


def _copy(path: Path, copy: Path) -> None:
    # A link needs no space, and a save replaces the file and never writes into it.
    with suppress(OSError):
        copy.hardlink_to(path)
        return
    shutil.copyfile(path, copy)


def _digest(pieces: Iterable[bytes]) -> bytes:
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
    return digest.digest()
