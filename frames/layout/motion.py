"""How far a text has scrolled at a given time, along one axis.

Positions here are those of a text that moves left. The marquee mirrors them for the other way.
"""

import math
from dataclasses import dataclass

_ROUNDING_PX = 1e-6  # so that waiting for `holds_s` always reaches the next step
_WAIT_AT_END_S = 1.5


@dataclass(frozen=True)
class Passing:
    """The text leaves by one edge, and a copy of it follows from the other."""

    length_px: int
    view_px: int
    gap_px: int  # from the end of one copy to the start of the next
    start_px: int
    speed_px_s: float
    repeat: int | None
    ends_outside: bool  # a pass ends when the text has left, and not when it is back at its start

    @property
    def cycle_s(self) -> float:
        return self._cycle_px / self.speed_px_s

    @property
    def reentry_s(self) -> float:
        return self._reentry_px / self.speed_px_s

    def first_position(self, elapsed_s: float) -> int:
        """The position of the first copy that has not left yet."""
        end_px = self.start_px + self.length_px - self._steps(elapsed_s)
        return end_px % self._cycle_px - self.length_px

    def positions(self, elapsed_s: float) -> list[int]:
        """The position of each copy that is in view."""
        origin_px = self.start_px - self._steps(elapsed_s)
        first = max(0, (-origin_px - self.length_px) // self._cycle_px + 1)
        last = (self.view_px - 1 - origin_px) // self._cycle_px
        if self.repeat is not None:
            last = min(last, self.repeat - 1 if self.ends_outside else self.repeat)
        return [origin_px + copy * self._cycle_px for copy in range(first, last + 1)]

    def is_over(self, elapsed_s: float) -> bool:
        if self.repeat is None:
            return False
        return self._steps(elapsed_s) >= self.repeat * self._cycle_px - self._reentry_px

    def holds_s(self, elapsed_s: float) -> float:
        return (self._steps(elapsed_s) + 1) / self.speed_px_s - elapsed_s

    @property
    def _cycle_px(self) -> int:
        return self.length_px + self.gap_px

    @property
    def _reentry_px(self) -> int:
        return self.gap_px - self.start_px if self.ends_outside else 0

    def _steps(self, elapsed_s: float) -> int:
        return math.floor(elapsed_s * self.speed_px_s + _ROUNDING_PX)


@dataclass(frozen=True)
class EndToEnd:
    """The text waits at its start, scrolls until its end shows, waits there, and starts again."""

    overhang_px: int  # how much longer it is than the view
    speed_px_s: float
    repeat: int | None
    reentry_s = 0.0

    @property
    def cycle_s(self) -> float:
        return 2 * _WAIT_AT_END_S + (self.overhang_px - 1) / self.speed_px_s

    def first_position(self, elapsed_s: float) -> int:
        if self.is_over(elapsed_s):
            return -self.overhang_px
        return -self._steps(self._into_cycle_s(elapsed_s))

    def positions(self, elapsed_s: float) -> list[int]:
        return [self.first_position(elapsed_s)]

    def is_over(self, elapsed_s: float) -> bool:
        return self.repeat is not None and self._rounded_up(elapsed_s) >= self.repeat * self.cycle_s

    def holds_s(self, elapsed_s: float) -> float:
        into_s = self._into_cycle_s(elapsed_s)
        steps = self._steps(into_s)
        if steps == self.overhang_px:
            return self.cycle_s - into_s
        return _WAIT_AT_END_S + steps / self.speed_px_s - into_s

    def _steps(self, into_cycle_s: float) -> int:
        steps = math.floor((into_cycle_s - _WAIT_AT_END_S) * self.speed_px_s + _ROUNDING_PX) + 1
        return min(max(steps, 0), self.overhang_px)

    def _into_cycle_s(self, elapsed_s: float) -> float:
        cycles = self._rounded_up(elapsed_s) // self.cycle_s
        return elapsed_s - cycles * self.cycle_s

    def _rounded_up(self, elapsed_s: float) -> float:
        return elapsed_s + _ROUNDING_PX / self.speed_px_s
