"""OTB, TrueType and OpenType fonts, drawn by FreeType and shaped by HarfBuzz, in Pillow."""

from collections.abc import Collection
from functools import cache, cached_property
from io import BytesIO
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, features
from PIL.ImageFont import FreeTypeFont, Layout

from ..scripts.joining import JOINER, NON_JOINER, script_of
from .file_face import Drawing

_SMOOTH_FROM_PX = 20  # below this, grey edges only blur
_MAX_REACH_EMS = 8
_NOT_A_CHARACTER = "\uffff"
_NO_LIGATURES = ["-liga", "-clig", "-calt"]


@cache
def has_shaper() -> bool:
    """Pillow's shaper needs the system's libfribidi."""
    return bool(features.check_feature("raqm"))


def freetype(source: Path | bytes, size: float, *, shaping: bool = False) -> FreeTypeFont:
    file = BytesIO(source) if isinstance(source, bytes) else source
    return FreeTypeFont(file, size, layout_engine=Layout.RAQM if shaping else Layout.BASIC)


class FreeTypeStrike:
    def __init__(self, source: Path | bytes, size: float, outline_rows: int | None = None) -> None:
        self._source = source
        self._size = size
        self._font = freetype(source, size)
        self.ascent, self.descent = self._font.getmetrics()
        self.is_outline = outline_rows is not None
        self.can_shape = self.is_outline and has_shaper()
        self._mode = (
            "L" if (outline_rows or sum(self._font.getmetrics())) >= _SMOOTH_FROM_PX else "1"
        )
        self._known: dict[str, bool] = {JOINER: True, NON_JOINER: True}
        self._lengths: dict[str, float] = {}

    def drawing(self, text: str) -> Drawing | None:
        if not self._is_shaped(text):
            return self._character(text)
        return self._drawn(text, self._shaper) if all(map(self._has, text)) else None

    def extent(self, pieces: Collection[str]) -> tuple[int, int]:
        text = "".join(pieces)
        font = self._font
        if len(pieces) == 1 and self._is_shaped(text):
            if not all(map(self._has, text)):
                return 0, 0
            font = self._shaper
        _, top, _, bottom = font.getbbox(text, mode="1", anchor="ls")
        return -int(top), int(bottom)

    def kerning(self, left: str, right: str) -> int:
        if not self.can_shape:
            return 0
        # Towards 0: at a few pixels to a letter, a whole one less would make them touch.
        return int(self._length(left + right) - self._length(left) - self._length(right))

    def _length(self, text: str) -> float:
        if text not in self._lengths:
            self._lengths[text] = self._shaper.getlength(text, features=_NO_LIGATURES)
        return self._lengths[text]

    def _is_shaped(self, text: str) -> bool:
        return self.can_shape and (len(text) > 1 or script_of(text) is not None)

    def _has(self, character: str) -> bool:
        if character not in self._known:
            self._known[character] = self._character(character) is not None
        return self._known[character]

    def _character(self, character: str) -> Drawing | None:
        drawing = self._drawn(character, self._font)
        # FreeType draws the font's stand-in for a missing character, and does not say so.
        stand_in = self._stand_in
        is_stand_in = drawing[1:] == stand_in[1:] and np.array_equal(drawing.ink, stand_in.ink)
        return drawing if character == " " or (drawing.ink.any() and not is_stand_in) else None

    @cached_property
    def _stand_in(self) -> Drawing:
        return self._drawn(_NOT_A_CHARACTER, self._font)

    @cached_property
    def _shaper(self) -> FreeTypeFont:
        return freetype(self._source, self._size, shaping=True)

    def _drawn(self, text: str, font: FreeTypeFont) -> Drawing:
        most = int(_MAX_REACH_EMS * self._size)  # a damaged font may claim any size
        left, top, right, bottom = map(int, font.getbbox(text, mode=self._mode, anchor="ls"))
        left = max(left, -most)
        right = min(right, most * len(text))
        top = max(top, -most)
        bottom = min(bottom, most)
        image = Image.new("L", (max(1, right - left), max(1, bottom - top)))
        draw = ImageDraw.Draw(image)
        draw.fontmode = self._mode
        draw.text((-left, -top), text, 255, font, anchor="ls")
        return Drawing(np.asarray(image), left, -top, round(font.getlength(text, self._mode)))
