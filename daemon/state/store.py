"""The state file: read once, and written whole, soon after changes have stopped."""

import hashlib
import json
import logging
import math
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from pydantic import ValidationError

from ...config.settings import Settings
from ...frames.core.blob import json_pieces
from .saved import Saved, is_newer, readable_part

log = logging.getLogger(__name__)

_QUIET_S = 1.0
# Something that never stops changing is still saved now and then.
_LONGEST_UNSAVED_S = 300.0
_RETRY_S = 10.0
# A feed and not a person: a few changes on a steady beat, or many, each within a minute.
_STEADY_CHANGES, _FEED_CHANGES, _FEED_GAP_S = 5, 30, 60.0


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
    """After a power cut at any moment, the file holds either what it did or `data`."""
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


def quiet_s(changes_s: list[float]) -> float:
    """How long after the last of these changes to save. A feed must miss its beat first."""
    gaps_s = [later - sooner for sooner, later in pairwise(changes_s)]
    last_s = gaps_s[-_STEADY_CHANGES:]
    if len(last_s) < _STEADY_CHANGES or max(last_s) >= _FEED_GAP_S:
        return _QUIET_S
    is_long = len(changes_s) >= _FEED_CHANGES and max(gaps_s) < _FEED_GAP_S
    return (
        max(_QUIET_S, 2 * max(last_s)) if is_long or max(last_s) < 1.5 * min(last_s) else _QUIET_S
    )


def _digest(pieces: Iterable[bytes]) -> bytes:
    digest = hashlib.sha256()
    for piece in pieces:
        digest.update(piece)
    return digest.digest()


class Store:
    def __init__(self, folder: Path, snapshot: Callable[[], Saved]) -> None:
        self.path = folder / "state.json"
        self.problem: str | None = None
        self._snapshot = snapshot
        self._written_digest = b""
        self._due_s: dict[str, float] = {}
        self._changes_s: dict[str, list[float]] = {}
        self._unsaved_since_s = 0.0
        self._is_closing = False
        self._wake = threading.Condition()
        self._thread = threading.Thread(target=self._save_when_due, name="store", daemon=True)
        self._thread.start()

    def load(self) -> tuple[Saved | None, list[str]]:
        """The state if there is one, and what had to be left out of it."""
        try:
            state = json.loads(self.path.read_bytes())
            return readable_part(state)
        except (FileNotFoundError, NotADirectoryError):
            pass
        except OSError as error:
            self.set_aside(f"cannot be read: {error.strerror}.")
        except ValidationError:
            self.set_aside("is from a newer tlcmatrix." if is_newer(state) else "is damaged.")
        except (ValueError, RecursionError):
            self.set_aside("is damaged.")
        return None, []

    def set_aside(self, reason: str) -> None:
        """Keep the file under another name, since the next save would overwrite it."""
        aside = self.path.with_name(f"state.{time.strftime('%Y%m%d-%H%M%S')}.json")
        try:
            shutil.move(self.path, aside)
            log.warning("%s %s It is kept as %s.", self.path, reason, aside.name)
        except OSError:
            log.warning("%s %s The display starts without it.", self.path, reason)
        self._written_digest = b""

    def changed(self, what: str) -> None:
        """Each thing has its own wait, so one that is busy does not keep the others unsaved."""
        with self._wake:
            now_s = time.monotonic()
            if not self._due_s:
                self._unsaved_since_s = now_s
            due_s = self._due_s.get(what, math.inf)
            changes_s = [*self._changes_s.get(what, ()), now_s][-_FEED_CHANGES:]
            self._changes_s[what] = changes_s
            latest_s = self._unsaved_since_s + _LONGEST_UNSAVED_S
            self._due_s[what] = min(now_s + quiet_s(changes_s), latest_s)
            if self._due_s[what] < due_s:
                self._wake.notify()

    def close(self) -> None:
        with self._wake:
            self._is_closing = True
            self._wake.notify()
        self._thread.join()

    def _save_when_due(self) -> None:
        is_last = False
        while not is_last:
            with self._wake:
                while not self._is_closing and (wait_s := self._wait_s()) != 0:
                    self._wake.wait(wait_s)
                is_last, is_needed = self._is_closing, bool(self._due_s)
                self._due_s.clear()
                since_s = time.monotonic() - _FEED_GAP_S
                self._changes_s = {
                    what: at for what, at in self._changes_s.items() if at[-1] > since_s
                }
            if is_needed:
                self._save()

    def _wait_s(self) -> float | None:
        return max(0.0, min(self._due_s.values()) - time.monotonic()) if self._due_s else None

    def _save(self) -> None:
        saved = self._snapshot()
        try:
            if (digest := _digest(json_pieces(saved))) != self._written_digest:
                write_whole(self.path, json_pieces(saved))
            self._written_digest, self.problem = digest, None
        except OSError as error:
            problem = (
                f"{self.path} cannot be written: {error.strerror}. The display goes on, but a "
                "restart would lose its changes. Free some space, or set state.dir."
            )
            if not self.problem:
                log.warning(problem)
            self.problem = problem
            with self._wake:
                self._unsaved_since_s = time.monotonic()
                self._due_s["retry"] = self._unsaved_since_s + _RETRY_S
