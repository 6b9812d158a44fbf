"""Saves what was asked, in a thread of its own, so that no request waits for the card."""

import math
import threading
import time
from collections.abc import Callable

from ..problems import Problems
from .save_times import SaveTimes
from .saved import Saved
from .state_file import StateFile


class Store:
    def __init__(self, file: StateFile, snapshot: Callable[[], Saved], problems: Problems) -> None:
        self.file = file
        self._snapshot = snapshot
        self._problems = problems
        self._times = SaveTimes()
        self._is_closing = False
        self._wake = threading.Condition()
        self._thread = problems.start_thread("the store", self._save_when_due)

    def changed(self, thing: str) -> None:
        with self._wake:
            due_s = self._times.due_s
            self._times.changed(thing, time.monotonic())
            if self._times.due_s < due_s:
                self._wake.notify()

    def close(self) -> None:
        """Save what is unsaved, and end."""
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
                is_last = self._is_closing
                is_needed = self._times.due_s != math.inf
                self._times.saving(time.monotonic())
            if is_needed:
                self._save()

    def _wait_s(self) -> float | None:
        due_s = self._times.due_s
        return None if due_s == math.inf else max(0.0, due_s - time.monotonic())

    def _save(self) -> None:
        try:
            self.file.save(self._snapshot())
        except OSError as error:
            self._problems.report(
                "store",
                f"{self.file.path} cannot be written: {error.strerror}. The display goes on, but a "
                "restart would lose its changes. Free some space, or set state.dir.",
            )
            with self._wake:
                self._times.failed(time.monotonic())
        else:
            self._problems.clear("store")
