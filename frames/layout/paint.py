"""Colours a block of text: with one colour, a gradient, or the colours of spans and icons."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator, Field

from ..core.color import Color, ink, to_rgba
from ..core.content import Pixels, Stage
from ..core.current_draw import column_loads
from .block import Align, Block, Spot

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
    repeats: bool  # whether the gradient starts again after each width of the stage
    spans: Pixels  # RGBA for each span
    span_has_color: NDArray[np.bool_] | None  # for each span; None if no span has a colour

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
            span_has_color=np.array([*map(bool, span_colors)]) if any(span_colors) else None,
        )

    def picture(self, block: Block, spots: Iterable[Spot], align: Align) -> Pixels:
        """The stage in RGBA, with lines of the block at these spots."""
        size = self.stage.height, self.stage.width
        cover = np.zeros(size, np.uint8)
        front = None if self._is_plain(block) else np.zeros((*size, 4), np.uint8)
        for spot in spots:
            if not (window := block.window(spot, self.stage.width, self.stage.height)):
                continue
            area, rows, along = window
            columns = block.lines[spot.number][along]
            cover[area] = block.atlas[rows, columns]
            if front is not None:
                front[area] = self._letters(block, spot.number, along, align)
                pictured = columns < block.colors.shape[1]
                front[area][:, pictured, :3] = block.colors[rows, columns[pictured]]
        if front is None:
            return _palette(self.stops[0], self.back).take(cover, axis=0)
        return _laid(front, cover, self.back)

    def load_by_column(
        self, block: Block, align: Align, numbers: Iterable[int] | None = None
    ) -> NDArray[np.float64]:
        """How much current the letters add in each column, of all lines or of those `numbers`.

        The unit is arbitrary, and a column is one of the atlas: `zoom` pixels wide.
        """
        inks = block.ink_by_column()
        gains = self._gains(block, align)
        total = np.zeros(block.width // block.zoom)
        for number in range(len(block.lines)) if numbers is None else numbers:
            line = block.lines[number]
            left = block.indent(number, align) // block.zoom
            total[left : left + len(line)] += inks[line] * gains[number]
        return total

    def load_by_row(self, block: Block, align: Align) -> NDArray[np.float64]:
        """How much current the letters add in each row of the atlas, line after line."""
        total = np.zeros((len(block.lines), block.pitch))
        for sums, line, gain in zip(total, block.lines, self._gains(block, align), strict=True):
            sums[: len(block.atlas)] = (block.atlas[:, line] * gain).sum(axis=1)
        return total.ravel()

    def _is_plain(self, block: Block) -> bool:
        return len(self.stops) == 1 and not block.colors.size and self.span_has_color is None

    def _letters(self, block: Block, number: int, along: NDArray[np.int64], align: Align) -> Pixels:
        """The RGBA colour of the letters in some columns of a line."""
        across = along * block.zoom + block.indent(number, align)
        if self.repeats:
            share = across / min(block.width, self.stage.width) % 1
        else:
            share = across / max(1, block.width - block.zoom)
        marks = np.linspace(0, 1, len(self.stops))
        mixed = [np.interp(share, marks, channel) for channel in zip(*self.stops, strict=True)]
        usual: Pixels = np.rint(np.transpose(mixed)).astype(np.uint8)
        if self.span_has_color is None:
            return usual
        spans = block.spans[number][along] if block.spans else np.zeros(len(along), np.uint16)
        return np.where(self.span_has_color[spans, None], self.spans[spans], usual)

    def _gains(self, block: Block, align: Align) -> Sequence[NDArray[np.float32] | int]:
        """How much current a unit of ink adds, in each column of each line."""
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
    """Blend the front colour over the background, by the amount of ink. Returns RGBA."""
    cover = ink[..., None] / 255 * front[..., 3:] / 255
    behind = (1 - cover) * back[3] / 255
    alpha = cover + behind
    rgb = (front[..., :3] * cover + np.array(back[:3]) * behind) / np.maximum(alpha, 1e-9)
    laid: Pixels = np.rint(np.concatenate([rgb, 255 * alpha], axis=-1)).astype(np.uint8)
    return laid


@lru_cache(maxsize=32)
def _palette(front: _Rgba, back: _Rgba) -> Pixels:
    """A table of the RGBA colour for each amount of ink, from 0 to 255."""
    return _laid(np.array(front, np.uint8), np.arange(256, dtype=np.uint8), back)
