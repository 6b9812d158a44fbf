"""The font of seven-segment digits."""

import unicodedata
from dataclasses import dataclass

import numpy as np

from ...config.tables.digits import CELL_HEIGHT, CELL_WIDTH, SEGMENTS
from .face import Glyph

POINTS = ".,:"
# Each character is followed by its segments. A letter with one form uses it for both cases.
_TABLE = """
0 abcdef   1 bc       2 abdeg    3 abcdg    4 bcfg     5 acdfg    6 acdefg   7 abc
8 abcdefg  9 abcdfg   A abcefg   b cdefg    C adef     c deg      d bcdeg    E adefg
F aefg     G acdef    H bcefg    h cefg     I ef       i e        J bcde     L def
N abcef    n ceg      O abcdef   o cdeg     P abefg    q abcfg    r eg       S acdfg
t defg     U bcdef    u cde      V bcdef    v cde      y bcdfg    Z abdeg    ? abeg
- g        − g        – g        _ d        = dg       ° abfg     " bf       ' f
[ adef     ] abcd     ( adef     ) abcd     / beg      ! bp
"""
_WORDS = _TABLE.split()
_SHAPES = dict(zip(_WORDS[::2], _WORDS[1::2], strict=True)) | {" ": ""} | dict.fromkeys(POINTS, "p")
_NO_SHAPE = "adg"
_NO_SHAPE_HINT = "Seven segments cannot show {}, so three bars stand for it."


@dataclass(frozen=True)
class SegmentFace:
    height = CELL_HEIGHT
    baseline = CELL_HEIGHT

    def glyph(self, piece: str) -> Glyph:
        """Draw one digit: a character without its accents, and perhaps a point after it."""
        letter = unicodedata.normalize("NFKD", piece)[0]
        shape = _SHAPES.get(letter, _SHAPES.get(letter.swapcase()))
        segments = _NO_SHAPE if shape is None else shape
        ink = np.zeros((CELL_HEIGHT, CELL_WIDTH), np.uint8)
        for name in segments + ("p" if piece[-1] in POINTS else ""):
            x, y = SEGMENTS[name]
            ink[y, x] = 255
        return Glyph(ink, hint=_NO_SHAPE_HINT if shape is None else None)
