"""Real time for the loop: sleep through most of a wait, and spin only its end."""

import os
import sys
from time import monotonic_ns, sleep, thread_time_ns

# A shorter sleep costs more processor time than it saves.
_SHORTEST_SLEEP_NS = 20_000
_MAX_MARGIN_NS = 100_000
# Their ratio makes the margin settle where one wake in five is late. Feedback repays those.
_MARGIN_UP_NS = 400
_MARGIN_DOWN_NS = 100
_BADLY_LATE_NS = 200_000


class RealClock:
    def __init__(self) -> None:
        self.now_ns = monotonic_ns
        self.has_spare_core = sys.platform == "linux" and len(os.sched_getaffinity(0)) > 1
        self.may_sleep = True
        self.slept_ns = 0
        self.lost_ns = 0  # in waits that ended badly late
        self._margin_ns = _MAX_MARGIN_NS // 2
        self._unslept_ns = 0

    def busy_ns(self) -> int:
        return thread_time_ns() - self._unslept_ns

    def wait_until(self, deadline_ns: int) -> None:
        left_ns = deadline_ns - monotonic_ns()
        if left_ns <= 0:
            return
        if left_ns > self._margin_ns + _SHORTEST_SLEEP_NS:
            self._doze(left_ns - self._margin_ns, deadline_ns)
        while monotonic_ns() < deadline_ns:
            pass

    def rest_until(self, deadline_ns: int) -> None:
        sleep_ns = deadline_ns - monotonic_ns() - self._margin_ns
        if sleep_ns > _SHORTEST_SLEEP_NS:
            self._doze(sleep_ns, deadline_ns)

    def sleep(self, duration_ns: int) -> None:
        sleep(duration_ns / 1e9)

    def _doze(self, sleep_ns: int, deadline_ns: int) -> None:
        """Sleep, or spin where that is not allowed, and learn how early to ask to be woken."""
        if self.may_sleep:
            sleep(sleep_ns / 1e9)
            self.slept_ns += sleep_ns
        else:
            self._unslept_ns += sleep_ns
            while monotonic_ns() < deadline_ns - self._margin_ns:
                pass
        late_ns = monotonic_ns() - deadline_ns
        if late_ns > _BADLY_LATE_NS:
            self.lost_ns += late_ns
        elif self.may_sleep and late_ns <= 0:
            self._margin_ns -= _MARGIN_DOWN_NS
        elif self.may_sleep and self._margin_ns < _MAX_MARGIN_NS:
            self._margin_ns += _MARGIN_UP_NS
