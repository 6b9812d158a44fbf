"""The fields that a text, a clock and a timer share."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field

from ...config.durations import BlinkSeconds
from ...config.model import AnyCase, Number, Whole
from ..core.color import Color
from ..core.content import Spec, Stage
from .block import Align
from .paint import Gradient, Paint

Scroll = Literal["auto", "none", "ends", "left", "right", "up", "down"]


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
    """auto, none, ends, left, right, up or down. With auto, only what does not fit scrolls. With
    ends, it also waits at its start, and stops when its end shows."""
    speed: Number | None = Field(None, ge=0.1, le=1000)
    """Pixels a second. By default 30 sideways, and one line a second up or down."""
    gap: Whole | None = Field(None, ge=0, le=2048)
    """Pixels between the end of a scrolling text and its next start. By default, the whole area."""
    blink: BlinkSeconds | None = None
    """The letters go on and off, once in this many seconds."""
    gradient: Gradient | None = None
    """In place of `color`: 2 to 8 colours that blend from left to right, or `rainbow`."""

    def paint(self, stage: Stage, span_colors: Sequence[str | None] = ()) -> Paint:
        return Paint.of(self.gradient or [self.color], self.background, span_colors, stage)
