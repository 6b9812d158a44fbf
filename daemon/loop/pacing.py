"""What the operating system can do for the loop's timing. Each is taken where it is allowed."""

import ctypes
import os
import sys
from contextlib import suppress

from ..buses.waiting import RealClock
from .wakefulness import Wakefulness

_PR_SET_TIMERSLACK = 29
# Below the kernel's interrupt threads, which are at 50 and carry the SPI transfers.
_PRIORITY = 40
# A real-time task that sleeps under 5 % of the time is stopped for 50 ms of every second.
_MIN_SLEEP_SHARE = 0.08


def sharpen_sleep() -> None:
    """By default a sleep may end 50 µs late, which is some 25 grey levels."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_TIMERSLACK, ctypes.c_ulong(1), 0, 0, 0)
        with suppress(OSError):
            os.nice(-10)


class Pacing:
    """Keeps the loop's priority, and whether it sleeps, suited to how it is faring."""

    def __init__(self, clock: RealClock) -> None:
        self.is_real_time = False
        self._clock, self._since_ns = clock, clock.now_ns()
        self._may_be_real_time = sys.platform == "linux"
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else 1
        self._wakefulness = Wakefulness(cores)

    def review(self, is_resting: bool) -> None:
        clock, now_ns = self._clock, self._clock.now_ns()
        elapsed_ns, self._since_ns = max(1, now_ns - self._since_ns), now_ns
        self._wakefulness.follow(0 if is_resting else clock.lost_ns / elapsed_ns)
        clock.may_sleep = is_resting or self._wakefulness.may_sleep
        has_slept = is_resting or clock.slept_ns / elapsed_ns >= _MIN_SLEEP_SHARE
        self._be_real_time(clock.may_sleep and has_slept)
        clock.slept_ns = clock.lost_ns = 0

    def _be_real_time(self, wanted: bool) -> None:
        if sys.platform == "linux" and self._may_be_real_time and wanted != self.is_real_time:
            policy, priority = (os.SCHED_FIFO, _PRIORITY) if wanted else (os.SCHED_OTHER, 0)
            try:
                os.sched_setscheduler(0, policy, os.sched_param(priority))
                self.is_real_time = wanted
            except OSError:
                self._may_be_real_time = False
