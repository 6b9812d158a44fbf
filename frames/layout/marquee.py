"""A block of text on the stage: standing, or scrolling by the clock."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..core.content import Moment, Pixels, Stage
from ..core.current_draw import load
from .block import Align, Block, aligned
from .paint import Paint
from .text_style import TextStyle

_SIDEWAYS_PX_S = 30
_ROUNDING_PX = 1e-6  # so that waiting for `holds_s` always reaches the next step


@dataclass(frozen=True)
class Marquee:
    """One scroll takes the block off one edge, and in from the other back to where it began."""

    spec: TextStyle
    block: Block
    paint: Paint
    repeat: int | None = None

    @property
    def stage(self) -> Stage:
        return self.paint.stage

    @property
    def hints(self) -> tuple[str, ...]:
        return self.block.hints

    @property
    def cycle_s(self) -> float | None:
        return None if self._direction == "none" else self._round_px / self._speed

    @property
    def goes_left(self) -> bool:
        return self._direction == "left"

    def picture(self, moment: Moment) -> Pixels:
        if self._direction == "none" or (self._is_over(moment) and self._fits):
            return self._painted(*self._rest)
        if self._is_over(moment):
            return self._blank()
        return self._painted_at(self.position(moment))

    def position(self, moment: Moment) -> int:
        """Where the block's left or top edge is, while it scrolls."""
        steps = self._steps(moment) * (-1 if self._direction in ("left", "up") else 1)
        return (self._start + steps + self._length) % self._round_px - self._length

    def holds_s(self, moment: Moment) -> float:
        if self._direction == "none" or self._is_over(moment):
            return math.inf
        return (self._steps(moment) + 1) / self._speed - moment.elapsed_s

    def brightest(self) -> Pixels:
        if self._direction == "none":
            return self._painted(*self._rest)
        loads = self.paint.load_by_column if self._sideways else self.paint.load_by_row
        zoom = self.block.zoom
        start = _fullest(loads(self.block, self._align), max(1, self._view // zoom))
        fullest = self._painted_at(-zoom * start)
        if self.spec.background:
            return max(fullest, self._blank(), key=lambda each: load(each, self.stage.settings))
        return fullest

    @cached_property
    def _fits(self) -> bool:
        return self.block.width <= self.stage.width and self.block.height <= self.stage.height

    @cached_property
    def _too_tall(self) -> bool:
        return len(self.block.lines) > 1 and self.block.height > self.stage.height

    @cached_property
    def _direction(self) -> str:
        if not self.block.width:
            return "none"
        if self.spec.scroll != "auto":
            return self.spec.scroll
        if self._too_tall:
            return "up"
        return self._onward if self.block.width > self.stage.width else "none"

    @cached_property
    def _onward(self) -> str:
        """The way to scroll that brings a line's words in their order."""
        return "right" if self.block.is_rtl else "left"

    @cached_property
    def _sideways(self) -> bool:
        return self._direction in ("left", "right")

    @cached_property
    def _speed(self) -> float:
        usual = _SIDEWAYS_PX_S if self._sideways else self.block.pitch * self.block.zoom
        return self.spec.speed or usual

    @cached_property
    def _align(self) -> Align:
        beginning: Align = "right" if self.block.is_rtl else "left"
        return self.spec.align or (beginning if self.block.width > self.stage.width else "center")

    @cached_property
    def _length(self) -> int:
        return self.block.width if self._sideways else self.block.height

    @cached_property
    def _view(self) -> int:
        return self.stage.width if self._sideways else self.stage.height

    @cached_property
    def _round_px(self) -> int:
        return self._length + self._view

    @cached_property
    def _rest(self) -> tuple[int, int]:
        x = aligned(self.stage.width - self.block.width, self._align)
        return x, 0 if self._too_tall else int((self.stage.height - self.block.height) / 2)

    @cached_property
    def _start(self) -> int:
        if self._length <= self._view:
            return self._rest[0 if self._sideways else 1]
        # A little way in, so that the first word can be read before it leaves.
        if self._direction == "left":
            return self._view // 2
        if self._direction == self._onward:
            return self._view - self._view // 2 - self._length
        return max(0, (self._view - self.block.line_height) // 2) if self._direction == "up" else 0

    def _steps(self, moment: Moment) -> int:
        return math.floor(moment.elapsed_s * self._speed + _ROUNDING_PX)

    def _is_over(self, moment: Moment) -> bool:
        if self.repeat is None:
            return False
        last = self.repeat * self._round_px
        if not self._fits and self._direction in ("left", "up"):
            last -= self._view - self._start  # it has left, and does not come in again
        elif not self._fits and self._direction == self._onward:
            last -= self._start + self._length
        return self._steps(moment) >= last

    def _blank(self) -> Pixels:
        return self._painted(self.stage.width, 0)

    def _painted_at(self, position: int) -> Pixels:
        x, y = self._rest
        return self._painted(position, y) if self._sideways else self._painted(x, position)

    def _painted(self, x: int, y: int) -> Pixels:
        return self.paint.picture(self.block, x, y, self._align)


def _fullest(loads: NDArray[np.float64], window: int) -> int:
    """Where the `window` neighbours with the greatest sum begin."""
    window = min(window, len(loads))
    sums = np.concatenate([[0], loads.cumsum()])
    return int((sums[window:] - sums[:-window]).argmax())
