"""Pixel fonts in TrueType or OpenType form. Off their own grid, they would be a smear."""

import string
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .bitmap_font import BitmapFont, trimmed
from .file_face import Drawing
from .freetype import FreeTypeStrike, freetype

_TRIAL_EM_PX = 512
# In any other font, these have curves or slopes.
_TRIAL_LETTERS = "SR2ax"
_FEWEST_TRIAL_LETTERS = 2
_MOST_ROWS = 32
_OFF_GRID_SHARE = 0.1  # of a pixel
# Each glyph is drawn so much finer than its grid, and then averaged.
_FINENESS = 8
# Many such fonts declare a line that is far higher than their letters.
_MOST_SPARE_ROWS = 4


def own_em_px(source: Path | bytes) -> float | None:
    """Return the size at which a font's squares are one pixel each, or None if it has none."""
    strike = FreeTypeStrike(source, _TRIAL_EM_PX, outline_rows=_TRIAL_EM_PX)
    edges: list[int] = []
    found = 0
    for drawing in filter(None, map(strike.drawing, _TRIAL_LETTERS)):
        is_ink = drawing.ink > 127
        own = [_edges(is_ink), _edges(is_ink.T)]
        if max(map(len, own)) > 2 * _MOST_ROWS:
            return None
        edges += [int(edge) for each in own for edge in each]
        found += 1
    if found < _FEWEST_TRIAL_LETTERS or not edges:
        return None
    # Try the coarsest grid first: every finer one that divides it would fit too.
    for squares in range(3, _MOST_ROWS + 1):
        square_px = max(edges) / squares
        off_px = np.abs(np.array(edges) - square_px * np.rint(np.array(edges) / square_px))
        if square_px >= _FINENESS and off_px.max() <= _OFF_GRID_SHARE * square_px:
            return _TRIAL_EM_PX / square_px
    return None


def _edges(is_ink: NDArray[np.bool_]) -> NDArray[np.intp]:
    """Return the rows that differ from the one before, counted from the first with ink."""
    padded = np.pad(is_ink, ((1, 1), (0, 0)))
    rows = np.flatnonzero((padded[1:] != padded[:-1]).any(axis=1))
    return rows - rows[:1]


class PixelOutlines(BitmapFont):
    def __init__(self, source: Path | bytes, em_px: float) -> None:
        super().__init__(ord)
        fine_px = _FINENESS * em_px
        self._fine = FreeTypeStrike(source, fine_px, outline_rows=_TRIAL_EM_PX)
        declared = freetype(source, fine_px).getmetrics()
        ascent, descent = (round(px / _FINENESS) for px in declared)
        above, below = self.extent(string.ascii_letters + string.digits)
        is_true = 0 <= ascent + descent - (above + below) <= _MOST_SPARE_ROWS
        self.ascent, self.descent = (ascent, descent) if is_true else (above, below)

    def parse_glyph(self, code: int) -> Drawing | None:
        fine = self._fine.drawing(chr(code))
        fine = fine and trimmed(fine.ink * (fine.ink > 127), *fine[1:])
        if not fine:
            return None
        height, width = (max(1, round(px / _FINENESS)) for px in fine.ink.shape)
        means = np.asarray(Image.fromarray(fine.ink).resize((width, height), Image.Resampling.BOX))
        left, above, advance = (round(px / _FINENESS) for px in fine[1:])
        return trimmed(np.where(means > 127, 255, 0).astype(np.uint8), left, above, advance)

    def advance(self, code: int) -> int | None:
        fine = self._fine.drawing(chr(code))
        return round(fine.advance / _FINENESS) if fine else None
