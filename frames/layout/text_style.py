"""The fields that a text and a clock share, and the size and direction that follow from them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Literal

from pydantic import Field

from ...config.model import AnyCase, Number, Whole
from ..core.color import Color
from ..core.content import Spec, Stage
from ..fonts.font_choice import Fallbacks, Font, find_font, least_height
from ..fonts.pictures import is_picture
from .atlas import MAX_ATLAS_BYTES
from .block import Align, Block, typeset
from .lines import Line
from .paint import Gradient, Paint
from .typeface import IconSource, Typeface

Scroll = Literal["auto", "none", "left", "right", "up", "down"]
_MAX_DRAWN_PX = 128  # taller text is drawn smaller and enlarged, which bounds its memory
_READABLE_PX = 7
_USUAL_PX = 8
_VALUE_PIECES = 6  # as in 21.5°C


class TextStyle(Spec):
    color: Color = "white"
    """The colour of the letters."""
    background: Color | None = None
    """The colour behind them. By default, lower layers show through."""
    font: str | None = Field(None, min_length=1, max_length=100)
    """A name from the list of fonts. By default, the largest built-in font that fits."""
    size: Whole | None = Field(None, ge=5, le=2048)
    """The greatest height of a line, in pixels. By default, the largest that fits."""
    align: Annotated[Align, AnyCase] | None = None
    """Where lines sit: left, center or right. By default centred, unless they are too wide."""
    scroll: Annotated[Scroll, AnyCase] = "auto"
    """auto, none, left, right, up or down. With auto, only what does not fit scrolls."""
    speed: Number | None = Field(None, ge=0.1, le=1000)
    """Pixels a second. By default 30 sideways, and one line a second up or down."""
    gradient: Gradient | None = None
    """In place of `color`: 2 to 8 colours that blend from left to right, or `rainbow`."""

    def paint(self, stage: Stage, span_colors: Sequence[str | None] = ()) -> Paint:
        return Paint.of(self.gradient or [self.color], self.background, span_colors, stage)


@dataclass(frozen=True)
class Setting:
    """How lines are set."""

    typeface: Typeface
    zoom: int
    wrap_at: int | None

    def block(self, lines: list[Line]) -> Block:
        return typeset(lines, self.typeface, self.zoom, self.wrap_at)


def choose_setting(
    style: TextStyle,
    lines: list[Line],
    stage: Stage,
    *,
    shrink_fully: bool = False,
    later: Iterable[str] = (),
    span_icon: IconSource | None = None,
) -> tuple[Setting, Block]:
    """The largest at which the lines fit; failing that, one that is good to read as it scrolls.

    Text gives up size for width only while it stays easy to read, unless `shrink_fully`.
    `later` has the further pieces that the setting will be used for.
    """
    font: Font = find_font(style.font, stage.settings) if style.font else None
    fallbacks = Fallbacks(stage.settings)
    pieces = frozenset(later).union(*(line.pieces for line in lines))
    # Room for each different letter to be twice as wide as it is high, and for pictures' colours.
    squares = sum(8 if is_picture(piece) else 2 * len(piece) for piece in pieces)
    drawn_px = min(_MAX_DRAWN_PX, math.isqrt(MAX_ATLAS_BYTES // (squares + 1)))

    @lru_cache(maxsize=2)
    def typeface_at(size: int) -> Typeface:
        return Typeface(font, size, stage, pieces, fallbacks, span_icon)

    @lru_cache(maxsize=2)
    def at(size: int, wrap: bool = False) -> tuple[Setting, Block]:
        zoom = math.ceil(size / drawn_px)
        setting = Setting(typeface_at(size // zoom), zoom, stage.width if wrap else None)
        return setting, setting.block(lines)

    def too_tall(block: Block) -> bool:
        return len(block.lines) > 1 and block.height > stage.height

    sideways = style.scroll in ("left", "right")
    wraps = style.scroll in ("none", "up", "down")
    if style.size:
        chosen = at(style.size, wrap=style.scroll in ("up", "down"))
        wrapped = at(style.size, wrap=True) if wraps or too_tall(chosen[1]) else chosen
        keeps_lines = sideways or (style.scroll == "none" and too_tall(wrapped[1]))
        return chosen if keeps_lines else wrapped

    own = typeface_at(max(least_height(font, pieces), _USUAL_PX))
    least = min(own.least_height(), stage.height)
    shrink_fully = shrink_fully or (style.scroll in ("auto", "none") and _is_short_value(lines))
    readable = least if shrink_fully else min(stage.height, max(least, _READABLE_PX))
    usual = min(stage.height, max(least, _USUAL_PX))

    size = stage.height // len(lines)
    longest = max(len(line.pieces) for line in lines)
    while size >= least and longest <= stage.width and not sideways:
        setting, block = at(size)
        if block.width <= stage.width and not too_tall(block):
            return setting, block
        floor = least if too_tall(block) else readable
        if min(size, block.line_height) <= floor:
            break
        # Width is only roughly in step with size, so do not jump past a size that may fit.
        likely = math.ceil(1.25 * block.line_height * stage.width / max(1, block.width))
        size = max(floor, min(size - 1, block.line_height - 1, likely))

    if not wraps:
        # A scroll cannot be read unless a few letters show at once.
        size = min(stage.height // len(lines), max(usual, stage.width // 2))
        while size >= least:
            setting, block = at(size)
            if not too_tall(block):
                return setting, block
            size = min(size, block.line_height) - 1
    size = max(usual, min(stage.height, stage.width // 8))
    wrapped = at(size, wrap=not sideways)
    return at(size) if style.scroll == "none" and too_tall(wrapped[1]) else wrapped


def _is_short_value(lines: list[Line]) -> bool:
    """Such as 42 or OK, which is better taken in at a glance than scrolled in larger letters."""
    pieces = lines[0].pieces
    is_number = len(pieces) <= _VALUE_PIECES and any(map(str.isdigit, pieces))
    return len(lines) == 1 and (is_number or len(pieces) <= 2)
