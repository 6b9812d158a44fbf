"""Measures what the loop's work takes now. A governor changes a Pi's speed by 2.5 times."""

from collections import deque
from collections.abc import Iterable
from operator import itemgetter

from ..buses.bus import Clock
from .plan import Costs

_ROWS_SAMPLED = 16
# A look is a measurement, ten times a second. A median of this many is not swayed by one stall.
_LOOKS = 3
# A smaller change is noise, and no reason for another plan.
_NOTICED = 0.02
# A rise within this many looks of a fall shows that the fall was false.
_BOUNCE_LOOKS = 2 * _LOOKS
# The next fall is then ignored for a second, and eight times as long after each further bounce.
_FIRST_HOLD_LOOKS = 10
_HOLD_GROWTH = 8
_LONGEST_HOLD_LOOKS = 36_000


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
    """Follows a slowdown, but waits before it believes a fall again once one has bounced back.

    Longer pulses hide more of the shifting, so a slow plan makes the work look quick. To believe
    that each time would swing between two plans, and dim the light at each swing.
    """

    def __init__(self) -> None:
        self._value = 1.0
        self._floor = 0.0
        self._hold_looks = _FIRST_HOLD_LOOKS
        self._look = 0
        self._fell_at = -_LONGEST_HOLD_LOOKS
        self._held_until = -_LONGEST_HOLD_LOOKS

    def follow(self, measured: float) -> float:
        self._look += 1
        is_held = self._look < self._held_until
        value = max(measured, self._floor) if is_held else measured
        if _is_noise(value, self._value):
            return self._value
        if value < self._value:
            self._fell_at = self._look
        elif self._look - self._fell_at <= _BOUNCE_LOOKS:
            self._hold_above(value)
        self._value = value
        return value

    def _hold_above(self, floor: float) -> None:
        looks_since_hold = self._look - self._held_until
        if 0 <= looks_since_hold <= 2 * _BOUNCE_LOOKS:
            self._hold_looks = min(self._hold_looks * _HOLD_GROWTH, _LONGEST_HOLD_LOOKS)
        elif looks_since_hold > 0:
            self._hold_looks = _FIRST_HOLD_LOOKS
        self._floor = floor
        self._held_until = self._look + self._hold_looks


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
        row_ns = costs.row_ns
        step_ns = costs.step_ns
        self._darks.append(usual([ns / (row_ns + step_ns * steps) for steps, ns in latest]))
        all_steps = sum(map(itemgetter(0), self.rows))
        foreseen_ns = len(self.rows) * costs.busy_row_ns + all_steps * costs.busy_step_ns
        self._busies.append(busy_ns / max(1, foreseen_ns))
        self.rows.clear()
