"""The thread for slow work that nobody waits for: the schedule's presets, and what is parked."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress

from ...config.errors import Unavailable
from ...frames.scene.pieces import Parked
from ..problems import Problems
from .keeper import Keeper
from .timetable import Timetable

# The wall clock may be set at any time, so the schedule is looked at often.
_LOOK_S = 1.0
_FIRST_RETRY_S = 2.0
_LAST_RETRY_S = 30.0
# A retry may be a long decode that fails. Those get no more than this share of the time.
_MOST_RETRY_SHARE = 0.05


class Upkeep:
    def __init__(
        self, keeper: Keeper, timetable: Timetable, retry_parked: Callable[[], object]
    ) -> None:
        self._keeper = keeper
        self._timetable = timetable
        self._retry_parked = retry_parked
        self._news = threading.Event()
        self._is_closing = False
        self._pause_s = _FIRST_RETRY_S
        self._retry_at_s: float | None = None

    def start(self, problems: Problems) -> None:
        problems.start_thread("the upkeep", self._run)

    def wake(self) -> None:
        """Say that the sign has changed."""
        if self._has_work():
            self._news.set()

    def close(self) -> None:
        """End the thread. It does not wait for a decode that nobody will see."""
        self._is_closing = True
        self._news.set()

    def _has_work(self) -> bool:
        asked = self._keeper.sign.asked
        has_presets = any(period.preset for period in asked.schedule.periods)
        return has_presets or bool(asked.interlude) or self._has_failures()

    def _has_failures(self) -> bool:
        outcomes = self._keeper.sign.outcomes.values()
        return bool(self._timetable.failed) or any(isinstance(each, Parked) for each in outcomes)

    def _run(self) -> None:
        with suppress(Unavailable):
            while not self._is_closing:
                self._news.clear()
                self._timetable.follow()
                self._retry_if_due()
                if self._has_work():
                    time.sleep(_LOOK_S)
                elif not self._is_closing:
                    self._news.wait()

    def _retry_if_due(self) -> None:
        start_s = time.monotonic()
        if not self._has_failures():
            self._pause_s = _FIRST_RETRY_S
            self._retry_at_s = None
        elif self._retry_at_s is None:
            self._retry_at_s = start_s + self._pause_s
        elif start_s >= self._retry_at_s:
            self._timetable.follow(retries=True)
            self._retry_parked()
            took_s = time.monotonic() - start_s
            self._pause_s = min(2 * self._pause_s, _LAST_RETRY_S)
            self._retry_at_s = start_s + max(self._pause_s, took_s / _MOST_RETRY_SHARE)
