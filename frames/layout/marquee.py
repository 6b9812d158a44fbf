"""A block of text on the stage: it stands or scrolls, and it may blink."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...config.tables.digits import CELL_WIDTH
from ..core.content import Moment, Pixels, Stage
from ..core.current_draw import load
from ..core.timeline import blink_holds_s, is_blinked_off
from .block import Align, Block, Spot, aligned
from .motion import EndToEnd, Passing
from .paint import Paint
from .text_style import TextStyle

_SIDEWAYS_PX_S = 30
_DIGITS_PX_S = 3 * CELL_WIDTH


@dataclass(frozen=True)
class Marquee:
    """Content that shows one block of text, in the way that its style asks for."""

    spec: TextStyle
    block: Block
    paint: Paint
    repeat: int | None = None

    @property
    def stage(self) -> Stage:
        return self.paint.stage

    @property
    def hints(self) -> tuple[str, ...]:
        return self.block.hints + self._cut_off_hints

    @property
    def cycle_s(self) -> float | None:
        return self._motion.cycle_s if self._motion else None

    @property
    def reentry_s(self) -> float:
        """The last part of a cycle, in which the text has left and its start comes in again."""
        return self._motion.reentry_s if self._motion else 0.0

    @property
    def goes_left(self) -> bool:
        """Whether it passes across the stage from right to left."""
        return self._direction == "left" and isinstance(self._motion, Passing)

    def position(self, moment: Moment) -> int:
        """The x of the block's left edge, for a text that `goes_left`."""
        return self._motion.first_position(moment.elapsed_s) if self._motion else self._rest_x

    def has_left(self, moment: Moment) -> bool:
        """Whether it has scrolled as often as `repeat` says, and now shows nothing."""
        is_over = isinstance(self._motion, Passing) and self._motion.is_over(moment.elapsed_s)
        return is_over and not self._fits

    def picture(self, moment: Moment) -> Pixels:
        if self.has_left(moment) or is_blinked_off(self.spec.blink, moment.elapsed_s):
            return self._blank()
        if not self._motion or (self._fits and self._motion.is_over(moment.elapsed_s)):
            return self._at_rest()
        return self._scrolled_to(self._motion.positions(moment.elapsed_s))

    def holds_s(self, moment: Moment) -> float:
        if self.has_left(moment):
            return math.inf
        blink_s = blink_holds_s(self.spec.blink, moment.elapsed_s)
        if not self._motion or self._motion.is_over(moment.elapsed_s):
            return blink_s
        return min(blink_s, self._motion.holds_s(moment.elapsed_s))

    def brightest(self) -> Pixels:
        fullest = self._scrolled_to(self._fullest_positions()) if self._motion else self._at_rest()
        if self.spec.background and (self._motion or self.spec.blink):
            # Dark letters on a bright background draw the most while they are away.
            return max(fullest, self._blank(), key=lambda each: load(each, self.stage.settings))
        return fullest

    # Which way it moves, and how.

    @cached_property
    def _fits(self) -> bool:
        return self.block.width <= self.stage.width and self.block.height <= self.stage.height

    @cached_property
    def _too_tall(self) -> bool:
        return len(self.block.lines) > 1 and self.block.height > self.stage.height

    @cached_property
    def _scrolls_only_if_needed(self) -> bool:
        cannot_go_that_way = self._is_on_digits and self.spec.scroll in ("up", "down")
        return self.spec.scroll in ("auto", "ends") or cannot_go_that_way

    @cached_property
    def _is_on_digits(self) -> bool:
        return self.stage.settings.digits is not None

    @cached_property
    def _direction(self) -> str:
        if not self.block.width:
            return "none"
        if not self._scrolls_only_if_needed:
            return self.spec.scroll
        if self._too_tall:
            return "up"
        return self._reading_direction if self.block.width > self.stage.width else "none"

    @cached_property
    def _reading_direction(self) -> str:
        """The direction of scrolling that brings a line's words into view in their order."""
        return "right" if self.block.is_rtl else "left"

    @cached_property
    def _is_sideways(self) -> bool:
        return self._direction in ("left", "right")

    @cached_property
    def _length_px(self) -> int:
        return self.block.width if self._is_sideways else self.block.height

    @cached_property
    def _view_px(self) -> int:
        return self.stage.width if self._is_sideways else self.stage.height

    @cached_property
    def _motion(self) -> Passing | EndToEnd | None:
        if self._direction == "none":
            return None
        usual_px_s = _SIDEWAYS_PX_S if self._is_sideways else self.block.pitch * self.block.zoom
        speed_px_s = self.spec.speed or (_DIGITS_PX_S if self._is_on_digits else usual_px_s)
        if self.spec.scroll == "ends":
            return EndToEnd(self._length_px - self._view_px, speed_px_s, self.repeat)
        is_read_in_order = self._direction in ("left", "up", self._reading_direction)
        return Passing(
            length_px=self._length_px,
            view_px=self._view_px,
            gap_px=self._view_px if self.spec.gap is None else self.spec.gap,
            start_px=self._start_px(),
            speed_px_s=speed_px_s,
            repeat=self.repeat,
            ends_outside=is_read_in_order and not self._fits,
        )

    def _start_px(self) -> int:
        if self._length_px <= self._view_px:
            return self._mirrored(self._rest_x if self._is_sideways else self._rest_y)
        # A long text starts a little way in, so that its first word can be read before it leaves.
        if self._direction in ("left", self._reading_direction):
            return self._view_px // 2
        if self._direction == "up":
            return max(0, (self._view_px - self.block.line_height) // 2)
        return self._mirrored(0)

    def _mirrored(self, position_px: int) -> int:
        """Convert a position of the motion to one on the stage, or back."""
        if self._direction in ("left", "up"):
            return position_px
        return self._view_px - self._length_px - position_px

    # Where its lines are.

    @cached_property
    def _align(self) -> Align:
        beginning: Align = "right" if self.block.is_rtl else "left"
        usual: Align = "right" if self._is_on_digits else "center"
        return self.spec.align or (beginning if self.block.width > self.stage.width else usual)

    @cached_property
    def _rest_x(self) -> int:
        return aligned(self.stage.width - self.block.width, self._align)

    @cached_property
    def _rest_y(self) -> int:
        return 0 if self._too_tall else int((self.stage.height - self.block.height) / 2)

    def _stands(self, number: int) -> bool:
        """Whether this line fits, and so stands still while longer ones scroll sideways."""
        return self._scrolls_only_if_needed and self.block.line_width(number) <= self.stage.width

    def _spots(self, x: int, y: int) -> Iterator[Spot]:
        return self.block.spots(x, y, self.stage.height, self._align)

    def _sideways_spots(self, positions_px: Sequence[int]) -> Iterator[Spot]:
        for number, indent, y in self._spots(0, self._rest_y):
            spare_px = self.stage.width - self.block.line_width(number)
            if self._stands(number):
                yield Spot(number, aligned(spare_px, self.spec.align or "center"), y)
            elif isinstance(self._motion, EndToEnd):
                # Each line stops as soon as its own end shows.
                x = max(positions_px[0], spare_px)
                yield Spot(number, x if self._direction == "left" else spare_px - x, y)
            else:
                for position_px in positions_px:
                    yield Spot(number, self._mirrored(position_px) + indent, y)

    # Its pictures.

    def _blank(self) -> Pixels:
        return self._painted([])

    def _at_rest(self) -> Pixels:
        return self._painted(self._spots(self._rest_x, self._rest_y))

    def _scrolled_to(self, positions_px: Sequence[int]) -> Pixels:
        if self._is_sideways:
            return self._painted(self._sideways_spots(positions_px))
        tops = map(self._mirrored, positions_px)
        return self._painted(spot for top in tops for spot in self._spots(self._rest_x, top))

    def _painted(self, spots: Iterable[Spot]) -> Pixels:
        if self._is_on_digits:
            # A text can only stand on whole digits.
            spots = (spot._replace(x=spot.x // CELL_WIDTH * CELL_WIDTH) for spot in spots)
        return self.paint.picture(self.block, spots, self._align)

    def _fullest_positions(self) -> list[int]:
        """The positions of the copies when the stage holds the most ink."""
        zoom = self.block.zoom
        if self._is_sideways:
            moving = [each for each in range(len(self.block.lines)) if not self._stands(each)]
            loads = self.paint.load_by_column(self.block, self._align, moving)
        else:
            loads = self.paint.load_by_row(self.block, self._align)
        offsets_px = [0]
        if isinstance(self._motion, Passing) and self._motion.gap_px < self._view_px:
            # With a small gap, several copies share the stage.
            cycle_px = self._length_px + self._motion.gap_px
            offsets_px = list(range(0, self._view_px + 2 * cycle_px, cycle_px))
            one_cycle = np.pad(loads, (0, cycle_px // zoom))[: max(1, cycle_px // zoom)]
            loads = np.tile(one_cycle, len(offsets_px))
        first_px = -zoom * _heaviest_window(loads, max(1, self._view_px // zoom))
        return [self._mirrored(first_px + offset_px) for offset_px in offsets_px]

    @cached_property
    def _cut_off_hints(self) -> tuple[str, ...]:
        block = self.block
        stage = self.stage
        is_cut_at_side = block.width > stage.width and not self._is_sideways
        top, bottom = block.inked_rows()
        is_cut_at_foot = self._rest_y + top < 0 or self._rest_y + bottom > stage.height
        if not (is_cut_at_side or (is_cut_at_foot and self._direction not in ("up", "down"))):
            return ()
        fix = "Lower `size`" if self.spec.size else "Shorten it"
        if self.spec.scroll == "none" and (is_cut_at_side or self._too_tall):
            fix += ", or let it scroll"
        return (
            f"The text is cut off: it takes {block.width} x {block.height} pixels, and there are "
            f"{stage.width} x {stage.height}. {fix}.",
        )


def _heaviest_window(loads: NDArray[np.float64], window: int) -> int:
    """The index at which the `window` neighbouring loads with the greatest sum begin."""
    window = min(window, len(loads))
    sums = np.concatenate([[0], loads.cumsum()])
    return int((sums[window:] - sums[:-window]).argmax())
