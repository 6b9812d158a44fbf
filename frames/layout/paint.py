"""A block of text in its colours: one for all, a gradient, a span's, or a picture's own."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field

from ..core.color import Color, ink, to_rgba
from ..core.content import Pixels, Stage
from ..core.current_draw import column_loads
from .block import Align, Block

_RAINBOW = ("red", "yellow", "lime", "cyan", "blue", "magenta", "red")
_BETWEEN_COLORS = re.compile(r",(?![^(]*\))")  # not the commas of rgb(1, 2, 3)
_Rgba = tuple[int, int, int, int]


def _listed(value: object) -> object:
    if not isinstance(value, str):
        return value
    colors = [color.strip() for color in _BETWEEN_COLORS.split(value[:1000])]
    return colors if len(colors) > 1 else value.strip().lower()


Gradient = Annotated[
    Annotated[tuple[Color, ...], Field(min_length=2, max_length=8, fail_fast=True)]
    | Literal["rainbow"],
    BeforeValidator(_listed),
]


@dataclass(frozen=True)
class Paint:
    stage: Stage
    back: _Rgba
    stops: tuple[_Rgba, ...]  # from left to right; one for a plain colour
    repeats: bool  # the stops come round after each width of the stage
    spans: Pixels  # RGBA for each span
    is_own: NDArray[np.bool_] | None  # whether that span has a colour; None if no span has

    @classmethod
    def of(
        cls,
        colors: Sequence[str] | Literal["rainbow"],
        background: str | None,
        span_colors: Sequence[str | None],
        stage: Stage,
    ) -> "Paint":
        def lit(color: str) -> _Rgba:
            return to_rgba(color if background else ink(color, stage.settings))

        clear = (0, 0, 0, 0)
        return cls(
            stage=stage,
            back=to_rgba(background) if background else clear,
            stops=tuple(map(lit, _RAINBOW if colors == "rainbow" else colors)),
            repeats=colors == "rainbow",
            spans=np.array([lit(c) if c else clear for c in span_colors], np.uint8),
            is_own=np.array([*map(bool, span_colors)]) if any(span_colors) else None,
        )

    def picture(self, block: Block, x: int, y: int, align: Align) -> Pixels:
        """RGBA, with the block's top left corner at (x, y)."""
        size = self.stage.height, self.stage.width
        cover = np.zeros(size, np.uint8)
        front = None if self._is_plain(block) else np.zeros((*size, 4), np.uint8)
        for number, area, rows, along in block.windows(x, y, size[1], size[0], align):
            columns = block.lines[number][along]
            cover[area] = block.atlas[rows, columns]
            if front is not None:
                front[area] = self._letters(block, number, along, align)
                pictured = columns < block.colors.shape[1]
                front[area][:, pictured, :3] = block.colors[rows, columns[pictured]]
        if front is None:
            return _palette(self.stops[0], self.back).take(cover, axis=0)
        return _laid(front, cover, self.back)

    def load_by_column(self, block: Block, align: Align) -> NDArray[np.float64]:
        """In step with the current that the letters add, for each `zoom` columns of the block."""
        inks = block.ink_by_column()
        total = np.zeros(block.width // block.zoom)
        for number, (line, gain) in enumerate(
            zip(block.lines, self._gains(block, align), strict=True)
        ):
            left = block.indent(number, align) // block.zoom
            total[left : left + len(line)] += inks[line] * gain
        return total

    def load_by_row(self, block: Block, align: Align) -> NDArray[np.float64]:
        """The same for each `zoom` rows."""
        total = np.zeros((len(block.lines), block.pitch))
        for sums, line, gain in zip(total, block.lines, self._gains(block, align), strict=True):
            sums[: len(block.atlas)] = (block.atlas[:, line] * gain).sum(axis=1)
        return total.ravel()

    def _is_plain(self, block: Block) -> bool:
        return len(self.stops) == 1 and not block.colors.size and self.is_own is None

    def _letters(self, block: Block, number: int, along: NDArray[np.int64], align: Align) -> Pixels:
        """RGBA for some columns of a line."""
        across = along * block.zoom + block.indent(number, align)
        if self.repeats:
            share = across / min(block.width, self.stage.width) % 1
        else:
            share = across / max(1, block.width - block.zoom)
        marks = np.linspace(0, 1, len(self.stops))
        mixed = [np.interp(share, marks, channel) for channel in zip(*self.stops, strict=True)]
        usual: Pixels = np.rint(np.transpose(mixed)).astype(np.uint8)
        if self.is_own is None:
            return usual
        spans = block.spans[number][along] if block.spans else np.zeros(len(along), np.uint16)
        return np.where(self.is_own[spans, None], self.spans[spans], usual)

    def _gains(self, block: Block, align: Align) -> Sequence[NDArray[np.float32] | int]:
        """What a unit of ink adds to the load, in each column of each line."""
        if self._is_plain(block):
            return [1] * len(block.lines)
        settings = self.stage.settings
        bare = column_loads(np.array([[self.back]], np.uint8), settings)
        covers = block.atlas[:, : block.colors.shape[1]]
        pictures = column_loads(np.dstack([block.colors, covers]), settings)
        pictures *= 255 / np.maximum(1, covers.sum(axis=0))
        gains = []
        for number, line in enumerate(block.lines):
            letters = self._letters(block, number, np.arange(len(line)), align)
            gain = column_loads(letters[None], settings)
            gain[line < len(pictures)] = pictures[line[line < len(pictures)]]
            gains.append(gain - bare)
        return gains


def _laid(front: Pixels, ink: Pixels, back: _Rgba) -> Pixels:
    """RGBA: so much ink of the front colour, over the background."""
    cover = ink[..., None] / 255 * front[..., 3:] / 255
    behind = (1 - cover) * back[3] / 255
    alpha = cover + behind
    rgb = (front[..., :3] * cover + np.array(back[:3]) * behind) / np.maximum(alpha, 1e-9)
    laid: Pixels = np.rint(np.concatenate([rgb, 255 * alpha], axis=-1)).astype(np.uint8)
    return laid


@lru_cache(maxsize=32)
def _palette(front: _Rgba, back: _Rgba) -> Pixels:
    """RGBA for each amount of ink."""
    return _laid(np.array(front, np.uint8), np.arange(256, dtype=np.uint8), back)
