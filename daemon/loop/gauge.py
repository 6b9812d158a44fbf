"""What the loop's work takes now. A governor changes the processor's speed by 2.5 times."""

from collections import deque
from collections.abc import Iterable
from operator import itemgetter

from ..buses.bus import Clock
from .plan import Costs

_ROWS_SAMPLED = 32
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


def _median(looks: Iterable[float]) -> float:
    return sorted(looks)[_LOOKS // 2]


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
    """Compares what the rows take now with what they took when the loop was calibrated."""

    def __init__(self, clock: Clock, costs: Costs) -> None:
        self.costs = costs
        # The loop adds each row's number of steps, and its dark time.
        self.rows: list[tuple[int, float]] = []
        self._calibrated = costs
        self._clock = clock
        self._since_busy_ns = clock.busy_ns()
        # How many times as long as at the calibration, at each of the last looks.
        self._darks = deque([1.0] * _LOOKS, _LOOKS)
        self._busies = deque([1.0] * _LOOKS, _LOOKS)
        self._dark_ratchet = _Ratchet()
        self._slowdown = (1.0, 1.0)

    def look(self) -> bool:
        """Take in the rows since the last look. Returns whether `costs` has changed."""
        busy_ns = self._clock.busy_ns()
        if self.rows:
            self._take_rows(busy_ns - self._since_busy_ns)
        self._since_busy_ns = busy_ns
        slowdown = self._dark_ratchet.follow(_median(self._darks)), _median(self._busies)
        if all(map(_is_noise, slowdown, self._slowdown)):
            return False
        self._slowdown = slowdown
        self.costs = self._calibrated.slowed(*slowdown)
        return True

    def _take_rows(self, busy_ns: int) -> None:
        costs = self._calibrated
        latest = self.rows[-_ROWS_SAMPLED:]
        self._darks.append(usual([ns / costs.dark_ns(steps) for steps, ns in latest]))
        all_steps = sum(map(itemgetter(0), self.rows))
        foreseen_ns = len(self.rows) * costs.busy_row_ns + all_steps * costs.busy_step_ns
        self._busies.append(busy_ns / max(1, foreseen_ns))
        self.rows.clear()
