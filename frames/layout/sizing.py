"""Chooses the size of a text, and whether its lines wrap."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from ..core.content import Stage
from ..fonts.font_choice import Fallbacks, Font, find_font, least_height
from ..fonts.pictures import is_picture
from .atlas import MAX_ATLAS_BYTES
from .block import Block, typeset
from .lines import Line
from .segments import SegmentTypeface
from .text_style import TextStyle
from .typeface import IconSource, Typeface

_MAX_DRAWN_PX = 128  # taller text is drawn smaller and enlarged, which bounds its memory
_READABLE_PX = 7
_USUAL_PX = 8
_VALUE_PIECES = 6  # as in 21.5°C


@dataclass(frozen=True)
class Setting:
    """A typeface, an enlargement and a wrapping width, with which lines are laid out."""

    typeface: Typeface
    zoom: int
    wrap_at: int | None

    def block(self, lines: list[Line]) -> Block:
        return typeset(lines, self.typeface, self.zoom, self.wrap_at)


class _Typeset(NamedTuple):
    setting: Setting
    block: Block


def choose_setting(
    style: TextStyle,
    lines: list[Line],
    stage: Stage,
    *,
    shrink_fully: bool = False,
    later: Iterable[str] = (),
    span_icon: IconSource | None = None,
) -> _Typeset:
    """Lay the lines out at the largest size that fits, or else at one that reads well scrolling.

    To fit the width, a text shrinks only while it stays easy to read, unless `shrink_fully`.
    `later` has any further pieces that the setting will be used for, such as a clock's digits.
    """
    if stage.settings.digits:
        setting = Setting(SegmentTypeface.on(stage), zoom=1, wrap_at=None)
        return _Typeset(setting, setting.block(lines))
    sizes = _Sizes(style, lines, stage, later, span_icon)
    if style.size:
        return sizes.as_asked(style.size)
    least_px = sizes.least_px()
    usual_px = min(stage.height, max(least_px, _USUAL_PX))
    may_stand = style.scroll in ("auto", "ends", "none")
    if shrink_fully or (may_stand and _is_short_value(lines)):
        readable_px = least_px
    else:
        readable_px = min(stage.height, max(least_px, _READABLE_PX))
    return (
        sizes.largest_that_fits(least_px, readable_px)
        or sizes.to_scroll_sideways(least_px, usual_px)
        or sizes.wrapped(usual_px)
    )


class _Sizes:
    """One text, laid out at any size. Each public method is one way to choose among them."""

    def __init__(
        self,
        style: TextStyle,
        lines: list[Line],
        stage: Stage,
        later: Iterable[str],
        span_icon: IconSource | None,
    ) -> None:
        self._scroll = style.scroll
        self._lines = lines
        self._stage = stage
        self._always_sideways = style.scroll in ("left", "right")
        self._never_sideways = style.scroll in ("none", "up", "down")
        font: Font = find_font(style.font, stage.settings) if style.font else None
        pieces = frozenset(later).union(*(line.pieces for line in lines))
        fallbacks = Fallbacks(stage.settings)
        self._own_size_px = max(least_height(font, pieces), _USUAL_PX)

        # The atlas needs two squares of the line's height for a letter, and eight for a picture.
        squares = sum(8 if is_picture(piece) else 2 * len(piece) for piece in pieces)
        most_drawn_px = min(_MAX_DRAWN_PX, math.isqrt(MAX_ATLAS_BYTES // (squares + 1)))

        @lru_cache(maxsize=2)
        def typeface_at(size_px: int) -> Typeface:
            return Typeface(font, size_px, stage, pieces, fallbacks, span_icon)

        @lru_cache(maxsize=2)
        def at(size_px: int, wrap: bool = False) -> _Typeset:
            zoom = math.ceil(size_px / most_drawn_px)
            setting = Setting(typeface_at(size_px // zoom), zoom, stage.width if wrap else None)
            return _Typeset(setting, setting.block(lines))

        self._typeface_at = typeface_at
        self._at = at

    def least_px(self) -> int:
        """The smallest size at which every piece can be made out."""
        return min(self._typeface_at(self._own_size_px).least_height(), self._stage.height)

    def as_asked(self, size_px: int) -> _Typeset:
        """Lay the text out at the given size.

        Lines wrap if they cannot scroll sideways, or are too tall anyway.
        """
        if self._scroll in ("up", "down"):
            return self._at(size_px, wrap=True)
        unwrapped = self._at(size_px)
        if self._always_sideways:
            return unwrapped
        if self._scroll == "none":
            wrapped = self._at(size_px, wrap=True)
            return unwrapped if self._is_too_tall(wrapped.block) else wrapped
        return self._at(size_px, wrap=True) if self._is_too_tall(unwrapped.block) else unwrapped

    def largest_that_fits(self, least_px: int, readable_px: int) -> _Typeset | None:
        """Lay the text out at the largest size that fits, if one does.

        For height it shrinks as far as `least_px`, and for width as far as `readable_px`.
        """
        width = self._stage.width
        if self._always_sideways or any(len(line.pieces) > width for line in self._lines):
            return None
        size_px = self._stage.height // len(self._lines)
        while size_px >= least_px:
            layout = self._at(size_px)
            block = layout.block
            if block.width <= width and not self._is_too_tall(block):
                return layout
            floor_px = least_px if self._is_too_tall(block) else readable_px
            if min(size_px, block.line_height) <= floor_px:
                break
            # Width is only roughly in step with size, so do not jump past a size that may fit.
            likely_px = math.ceil(1.25 * block.line_height * width / max(1, block.width))
            size_px = max(floor_px, min(size_px - 1, block.line_height - 1, likely_px))
        return None

    def to_scroll_sideways(self, least_px: int, usual_px: int) -> _Typeset | None:
        """The largest at which all lines fit the height, and a few letters show at once."""
        if self._never_sideways:
            return None
        few_letters_px = max(usual_px, self._stage.width // 2)
        size_px = min(self._stage.height // len(self._lines), few_letters_px)
        while size_px >= least_px:
            layout = self._at(size_px)
            if not self._is_too_tall(layout.block):
                return layout
            size_px = min(size_px, layout.block.line_height) - 1
        return None

    def wrapped(self, usual_px: int) -> _Typeset:
        """The last resort: about eight letters to a line, wrapped to scroll up or down."""
        size_px = max(usual_px, min(self._stage.height, self._stage.width // 8))
        layout = self._at(size_px, wrap=not self._always_sideways)
        if self._scroll == "none" and self._is_too_tall(layout.block):
            return self._at(size_px)
        return layout

    def _is_too_tall(self, block: Block) -> bool:
        return len(block.lines) > 1 and block.height > self._stage.height


def _is_short_value(lines: list[Line]) -> bool:
    """Whether the text is such as 42 or OK, which reads better small than scrolling."""
    pieces = lines[0].pieces
    is_number = len(pieces) <= _VALUE_PIECES and any(map(str.isdigit, pieces))
    return len(lines) == 1 and (is_number or len(pieces) <= 2)
