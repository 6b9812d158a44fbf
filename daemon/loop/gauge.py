"""What the loop's work takes now. A governor changes the processor's speed by 2.5 times."""

from collections import deque
from collections.abc import Iterable

from ..buses.bus import Clock
from .plan import Costs

_ROWS_KEPT = 48
# A median of this many looks is not swayed by one long stall.
_LOOKS = 3
# A smaller change is noise, and no reason for another plan.
_NOTICED = 0.02


def usual(values: Iterable[float]) -> float:
    """The mean of the middle half, which leaves interruptions out."""
    ordered = sorted(values)
    middle = ordered[len(ordered) // 4 : len(ordered) - len(ordered) // 4]
    return sum(middle) / len(middle)


class Gauge:
    def __init__(self, clock: Clock, costs: Costs) -> None:
        self.costs = self._first_costs = costs
        # The loop notes each row's steps and dark time, and counts all rows and steps.
        self.dark_rows = deque[tuple[int, float]]((), _ROWS_KEPT)
        self.rows = self.steps = 0
        self._clock, self._since_busy_ns = clock, clock.busy_ns()
        self._darks, self._busies = deque([1.0] * _LOOKS, _LOOKS), deque([1.0] * _LOOKS, _LOOKS)
        self._slowdown = (1.0, 1.0)

    def look(self) -> bool:
        """Whether `costs` has changed."""
        first, busy_ns = self._first_costs, self._clock.busy_ns()
        if self.dark_rows:
            self._darks.append(usual(ns / first.dark_ns(steps) for steps, ns in self.dark_rows))
            foreseen_ns = self.rows * first.busy_row_ns + self.steps * first.busy_step_ns
            self._busies.append((busy_ns - self._since_busy_ns) / max(1, foreseen_ns))
        self.dark_rows.clear()
        self.rows, self.steps, self._since_busy_ns = 0, 0, busy_ns
        slowdown = sorted(self._darks)[_LOOKS // 2], sorted(self._busies)[_LOOKS // 2]
        pairs = zip(slowdown, self._slowdown, strict=True)
        if all(abs(new - old) < _NOTICED * old for new, old in pairs):
            return False
        self._slowdown, self.costs = slowdown, first.slowed(*slowdown)
        return True
