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
# In looks: a second, then eight times as long after each failure, up to an hour.
_FIRST_HOLD, _HOLD_GROWTH, _LONGEST_HOLD = 10, 8, 36_000


def usual(values: Iterable[float]) -> float:
    """The mean of the middle half, which leaves interruptions out."""
    ordered = sorted(values)
    middle = ordered[len(ordered) // 4 : len(ordered) - len(ordered) // 4]
    return sum(middle) / len(middle)


def _is_noise(new: float, old: float) -> bool:
    return abs(new - old) < _NOTICED * old


class _Ratchet:
    """Longer pulses hide more of the shifting, so a slow plan makes the work look quick. To believe
    that again and again would swing between two plans, and dim the light at each swing. So once a
    fall has bounced back, the next is believed only after a wait."""

    def __init__(self) -> None:
        self._value, self._floor, self._hold = 1.0, 0.0, _FIRST_HOLD
        self._look = 0
        self._fell_at = self._held_until = -_LONGEST_HOLD

    def follow(self, measured: float) -> float:
        self._look += 1
        since_hold = self._look - self._held_until
        value = max(measured, self._floor) if since_hold < 0 else measured
        if _is_noise(value, self._value):
            return self._value
        if value < self._value:
            self._fell_at = self._look
        elif self._look - self._fell_at <= _LOOKS:
            is_again = 0 <= since_hold <= 2 * _LOOKS
            self._hold = min(self._hold * _HOLD_GROWTH, _LONGEST_HOLD) if is_again else _FIRST_HOLD
            self._floor, self._held_until = value, self._look + self._hold
        self._value = value
        return value


class Gauge:
    def __init__(self, clock: Clock, costs: Costs) -> None:
        self.costs = self._first_costs = costs
        # The loop notes each row's steps and dark time, and counts all rows and steps.
        self.dark_rows = deque[tuple[int, float]]((), _ROWS_KEPT)
        self.rows = self.steps = 0
        self._clock, self._since_busy_ns = clock, clock.busy_ns()
        self._darks, self._busies = deque([1.0] * _LOOKS, _LOOKS), deque([1.0] * _LOOKS, _LOOKS)
        self._slowdown, self._dark_ratchet = (1.0, 1.0), _Ratchet()

    def look(self) -> bool:
        """Whether `costs` has changed."""
        first, busy_ns = self._first_costs, self._clock.busy_ns()
        if self.dark_rows:
            self._darks.append(usual(ns / first.dark_ns(steps) for steps, ns in self.dark_rows))
            foreseen_ns = self.rows * first.busy_row_ns + self.steps * first.busy_step_ns
            self._busies.append((busy_ns - self._since_busy_ns) / max(1, foreseen_ns))
        self.dark_rows.clear()
        self.rows, self.steps, self._since_busy_ns = 0, 0, busy_ns
        dark, busy = sorted(self._darks)[_LOOKS // 2], sorted(self._busies)[_LOOKS // 2]
        slowdown = self._dark_ratchet.follow(dark), busy
        if all(map(_is_noise, slowdown, self._slowdown)):
            return False
        self._slowdown, self.costs = slowdown, first.slowed(*slowdown)
        return True
