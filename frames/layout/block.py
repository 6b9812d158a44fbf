"""A text laid out as a block of lines. Drawing a part of it costs the same at any length."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.content import Pixels
from .atlas import Atlas, Columns
from .lines import Line
from .typeface import Typeface
from .wrapping import wrapped

Align = Literal["left", "center", "right"]


def aligned(spare: int, align: Align) -> int:
    """The left edge of something that is `spare` pixels narrower than its room."""
    return {"left": 0, "center": spare // 2, "right": spare}[align]


class Spot(NamedTuple):
    """A line of the block, and where its top left corner is on the panel."""

    number: int
    x: int
    y: int


class Window(NamedTuple):
    """The part of one line that a panel shows."""

    area: tuple[slice, slice]  # where it is on the panel
    rows: NDArray[np.int64]  # the atlas's row for each row of the area, as a column vector
    along: NDArray[np.int64]  # the index into the line for each column of the area


@dataclass(frozen=True)
class Block:
    """Lines of text. The atlas holds each glyph once, and a line lists columns of the atlas."""

    atlas: Pixels
    colors: Pixels  # of the atlas's first columns, which hold the pictures
    lines: list[Columns]
    spans: list[NDArray[np.uint16]]  # the span of each column of each line; empty with one span
    pitch: int  # from one line to the next, in the atlas's pixels
    zoom: int  # panel pixels to one of the atlas's; the sizes below are in panel pixels
    width: int
    is_rtl: bool
    hints: tuple[str, ...]

    @property
    def line_height(self) -> int:
        return len(self.atlas) * self.zoom

    @property
    def height(self) -> int:
        return (len(self.lines) - 1) * self.pitch * self.zoom + self.line_height

    def line_width(self, number: int) -> int:
        return len(self.lines[number]) * self.zoom

    def indent(self, number: int, align: Align) -> int:
        return aligned(self.width - self.line_width(number), align)

    def spots(self, x: int, y: int, panel_height: int, align: Align) -> Iterator[Spot]:
        """The lines that reach a panel's rows, when the block's top left corner is at (x, y)."""
        pitch = self.pitch * self.zoom
        first = max(0, -y // pitch)
        last = min(len(self.lines) - 1, (panel_height - y) // pitch)
        for number in range(first, last + 1):
            yield Spot(number, x + self.indent(number, align), y + number * pitch)

    def window(self, spot: Spot, panel_width: int, panel_height: int) -> Window | None:
        """The part of a line that is on the panel, if any is."""
        left = max(0, spot.x)
        right = min(panel_width, spot.x + self.line_width(spot.number))
        top = max(0, spot.y)
        bottom = min(panel_height, spot.y + self.line_height)
        if left >= right or top >= bottom:
            return None
        rows = np.arange(top - spot.y, bottom - spot.y)[:, None] // self.zoom
        along = np.arange(left - spot.x, right - spot.x) // self.zoom
        return Window((slice(top, bottom), slice(left, right)), rows, along)

    def inked_rows(self) -> tuple[int, int]:
        """The first row that a glyph lights, and the row after the last, in panel pixels."""
        rows = np.flatnonzero(self.atlas.any(axis=1))
        if not rows.size:
            return self.height // 2, self.height // 2
        last_line_top = self.height - self.line_height
        return int(rows[0]) * self.zoom, last_line_top + (int(rows[-1]) + 1) * self.zoom

    def ink_by_column(self) -> NDArray[np.int32]:
        """The sum of the ink in each column of the atlas."""
        return np.asarray(self.atlas.sum(axis=0, dtype=np.int32))


def typeset(lines: list[Line], typeface: Typeface, zoom: int, wrap_at: int | None) -> Block:
    """Lay lines out as a block. With `wrap_at`, they break between words at that many pixels."""
    atlas = Atlas(typeface)
    lines = typeface.arranged(lines)
    is_rtl = next((line.is_rtl for line in lines if _has_letters(line)), False)
    if wrap_at:
        room = wrap_at // zoom + typeface.letter_gap
        lines = [part for line in lines for part in wrapped(line, atlas, room)]
    set_lines, spans = atlas.set(lines)
    return Block(
        atlas=atlas.ink,
        colors=atlas.colors,
        lines=set_lines,
        spans=spans,
        pitch=len(atlas.ink) + typeface.line_gap,
        zoom=zoom,
        width=max(map(len, set_lines)) * zoom,
        is_rtl=is_rtl,
        hints=atlas.hints,
    )


def _has_letters(line: Line) -> bool:
    return line.is_rtl or any(piece[0].isalpha() for piece in line.pieces)
