"""Lines of pieces set as a block, any part of which can be drawn at a fixed cost."""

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
    """Where something starts that leaves `spare` pixels free."""
    return {"left": 0, "center": spare // 2, "right": spare}[align]


class Window(NamedTuple):
    """The part of one line that a panel shows."""

    number: int  # of the line
    area: tuple[slice, slice]  # on the panel
    rows: NDArray[np.int64]  # of the atlas, as a column vector
    along: NDArray[np.int64]  # the line


@dataclass(frozen=True)
class Block:
    """Each different glyph is kept once, in the atlas. A line is a list of its columns."""

    atlas: Pixels
    colors: Pixels  # of the atlas's first columns, which hold the pictures
    lines: list[Columns]
    spans: list[NDArray[np.uint16]]  # of each column of each line; none if all are the first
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

    def indent(self, number: int, align: Align) -> int:
        return aligned(self.width - len(self.lines[number]) * self.zoom, align)

    def windows(self, x: int, y: int, width: int, height: int, align: Align) -> Iterator[Window]:
        """On a panel that has the block's top left corner at (x, y)."""
        zoom, pitch = self.zoom, self.pitch * self.zoom
        for number in range(max(0, -y // pitch), min(len(self.lines), (height - y) // pitch + 1)):
            left, top = x + self.indent(number, align), y + number * pitch
            x0, x1 = max(0, left), min(width, left + len(self.lines[number]) * zoom)
            y0, y1 = max(0, top), min(height, top + self.line_height)
            if x0 < x1 and y0 < y1:
                rows = np.arange(y0 - top, y1 - top)[:, None] // zoom
                along = np.arange(x0 - left, x1 - left) // zoom
                yield Window(number, (slice(y0, y1), slice(x0, x1)), rows, along)

    def ink_by_column(self) -> NDArray[np.int32]:
        """For each column of the atlas."""
        return np.asarray(self.atlas.sum(axis=0, dtype=np.int32))


def typeset(lines: list[Line], typeface: Typeface, zoom: int, wrap_at: int | None) -> Block:
    """With `wrap_at`, lines break between words so as to stay within that many panel pixels."""
    atlas = Atlas(typeface)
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
