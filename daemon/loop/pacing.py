"""Decides, ten times a second, whether the loop is real-time and whether it sleeps or spins."""

from collections import deque

from ..buses.waiting import RealClock
from .priority import set_real_time
from .refresh import Loop

# A real-time task that sleeps under 5 % of the time is stopped for 50 ms of every second.
_MIN_SLEEP_SHARE = 0.08
# Past this share of the time lost in late waits, feedback no longer holds the greys to one level.
_MAX_LOSS = 0.02
# A median of this many looks is not swayed by one long stall.
_LOOKS = 5
_LOOKS_AWAKE = 100
_LOOKS_AFTER_FAILURE = 300


class Wakefulness:
    """Decides whether the loop sleeps or spins while it waits.

    Some machines, virtual ones above all, wake a sleeper milliseconds late. There, a whole core is
    a fair price for steady light.
    """

    def __init__(self, has_spare_core: bool) -> None:
        self.may_sleep = True
        self._has_spare_core = has_spare_core
        self._losses = deque([0.0] * _LOOKS, _LOOKS)
        self._sleeping_loss = 0.0
        self._looks_left = 0

    def follow(self, loss: float) -> None:
        """Take the share of the time that was lost since the last look, a tenth of a second ago."""
        self._losses.append(loss)
        self._looks_left -= 1
        usual_loss = sorted(self._losses)[_LOOKS // 2]
        if self.may_sleep:
            if usual_loss > _MAX_LOSS and self._has_spare_core and self._looks_left <= 0:
                self._sleeping_loss = usual_loss
                self._switch(_LOOKS_AWAKE)
        elif usual_loss > self._sleeping_loss:
            # Other programs want the core, and only a loop that sleeps may be real-time.
            self._switch(_LOOKS_AFTER_FAILURE)
        elif self._looks_left <= 0:
            self._switch(0)

    def _switch(self, looks: int) -> None:
        self.may_sleep = not self.may_sleep
        self._looks_left = looks
        self._losses.extend([0.0] * _LOOKS)


class Pacing:
    """Keeps the loop's priority, and whether it sleeps, suited to how it is faring."""

    def __init__(self, clock: RealClock) -> None:
        self.is_real_time = False
        self._clock = clock
        self._since_ns = clock.now_ns()
        self._may_be_real_time = True
        self._wakefulness = Wakefulness(clock.has_spare_core)

    def review(self, loop: Loop) -> None:
        clock = self._clock
        now_ns = self._clock.now_ns()
        elapsed_ns = max(1, now_ns - self._since_ns)
        self._since_ns = now_ns
        loop.adapt()
        may_spin = loop.is_worth_a_core
        self._wakefulness.follow(clock.lost_ns / elapsed_ns if may_spin else 0)
        clock.may_sleep = not may_spin or self._wakefulness.may_sleep
        has_slept = loop.is_resting or clock.slept_ns / elapsed_ns >= _MIN_SLEEP_SHARE
        self._be_real_time(clock.may_sleep and has_slept)
        clock.slept_ns = clock.lost_ns = 0

    def _be_real_time(self, wanted: bool) -> None:
        if self._may_be_real_time and wanted != self.is_real_time:
            self._may_be_real_time = set_real_time(wanted)
            self.is_real_time = wanted and self._may_be_real_time
