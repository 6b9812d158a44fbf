"""The built-in fonts: drawings read from text files, and accented letters composed from them."""

import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from ..core.content import Pixels
from ..scripts.joining import script_of
from .face import Glyph, enlarged, placed, shortened
from .pixel_arabic import arabic_word
from .sheets import read_sheet

PIXEL_FONTS = {"pixel5": 5, "pixel7": 7, "pixel8": 8}
_FILES = {5: ("alike", "pixel5"), 7: ("alike", "pixel8", "pixel7"), 8: ("alike", "pixel8")}
_BASELINES = {5: 5, 7: 7, 8: 7}
_SMALL_CAPITAL_ROWS = 5
_LEAST_LETTER_ROWS = 3
_ABOVE = 230  # Unicode's combining class
_HORN = "\u031b"
_DOTLESS = {"i": "ı", "і": "ı", "j": "ȷ", "ј": "ȷ"}


@dataclass(frozen=True)
class PixelFace:
    rows: int
    factor: int
    spare: int = 0  # blank rows around it, for the sake of taller glyphs from other fonts

    @classmethod
    def fitting(cls, size: int, name: str | None = None) -> "PixelFace":
        """The tallest within `size`. Unless named, the coarse font of 5 is never enlarged."""
        choices = (PIXEL_FONTS[name],) if name else (8, 7) if size >= 7 else (5,)
        rows = max(choices, key=lambda rows: size // rows * rows)
        return cls(rows, max(1, size // rows))

    @property
    def height(self) -> int:
        return self.rows * self.factor + self.spare

    @property
    def baseline(self) -> int:
        return _BASELINES[self.rows] * self.factor + self.spare // 2

    def glyph(self, piece: str) -> Glyph | None:
        if (ink := _with_gap(self.rows, piece)) is None:
            return None
        ink = enlarged(ink, self.factor)
        return Glyph(placed(ink, self.spare // 2, self.height) if self.spare else ink)


@dataclass(frozen=True)
class _Font:
    drawings: dict[str, list[Pixels]]  # a mark may have one for odd and one for even widths
    alike: dict[str, str]


@cache
def _font(rows: int) -> _Font:
    font = _Font({}, {})
    for name in _FILES[rows]:
        sheet = read_sheet(name)
        font.alike.update({other: drawn for drawn, others in sheet.equations for other in others})
        drawings: dict[str, list[Pixels]] = {}
        for character, drawing in sheet.drawings:
            ink = [[255 * (dot == "#") for dot in row] for row in drawing[:rows]]
            drawings.setdefault(character, []).append(np.array(ink, np.uint8))
        font.drawings.update(drawings)
    return font


@lru_cache(maxsize=512)
def _with_gap(rows: int, piece: str) -> Pixels | None:
    if script := script_of(piece):
        return arabic_word(piece, rows) if script == "Arabic" else None
    ink = _ink(rows, piece)
    return None if ink is None else _spaced(ink)


def _ink(rows: int, character: str) -> Pixels | None:
    font = _font(rows)
    if character in font.drawings:
        return font.drawings[character][0]
    if character in font.alike:
        parts = [_ink(rows, part) for part in font.alike[character]]
        found = [part for part in parts if part is not None]
        return _side_by_side(found) if len(found) == len(parts) else None
    base, *marks = list(unicodedata.normalize("NFD", character))
    if marks:
        return _accented(rows, base, marks)
    capital = character.upper()
    if capital == character or len(capital) > 1 or (ink := _ink(rows, capital)) is None:
        return None
    baseline = _BASELINES[rows]
    small = np.vstack([shortened(ink[:baseline], _SMALL_CAPITAL_ROWS), ink[baseline:]])
    return placed(small, rows - len(small), rows)


def _accented(rows: int, base: str, marks: list[str]) -> Pixels | None:
    if _HORN in marks and len(horned := unicodedata.normalize("NFC", base + _HORN)) == 1:
        if horned not in _font(rows).drawings:
            return None
        base = horned
        marks = [mark for mark in marks if mark != _HORN]
    above = [mark for mark in marks if unicodedata.combining(mark) == _ABOVE]
    below = [mark for mark in marks if mark not in above]
    letter = _ink(rows, _DOTLESS.get(base, base) if above else base)
    known = all(unicodedata.combining(mark) and mark in _font(rows).drawings for mark in marks)
    if letter is None or not letter.any() or not known:
        return None
    inked = np.flatnonzero(letter.any(axis=1))
    body = letter[inked[0] : inked[-1] + 1]
    top = _marks(rows, above, body.shape[1])[: 1 if rows == 5 else 2]
    bottom = _marks(rows, below, body.shape[1])[:1]
    end = min(inked[-1] + 1, rows - len(bottom))
    if end - len(top) < _LEAST_LETTER_ROWS:
        return None
    # A letter that must leave the baseline rises before it is shortened.
    stack = [top, shortened(body, end - len(top)), bottom]
    width = max(part.shape[1] for part in stack)
    ink = np.vstack([_centred(part, width) for part in stack])
    # The blank sides of a mark only place it; they must not widen a narrow letter.
    columns = np.flatnonzero(ink.any(axis=0))
    return placed(ink[:, columns[0] : columns[-1] + 1], end + len(bottom) - len(ink), rows)


def _marks(rows: int, marks: list[str], letter_width: int) -> Pixels:
    drawings = _font(rows).drawings
    return _side_by_side(
        [min(drawings[mark], key=lambda ink: (ink.shape[1] - letter_width) % 2) for mark in marks]
    )


def _centred(ink: Pixels, width: int) -> Pixels:
    return placed(ink.T, (width - ink.shape[1]) // 2, width).T


def _spaced(ink: Pixels) -> Pixels:
    return np.concatenate([ink, np.zeros((len(ink), 1), np.uint8)], axis=1)


def _side_by_side(inks: list[Pixels]) -> Pixels:
    if not inks:
        return np.zeros((0, 0), np.uint8)
    return np.hstack([_spaced(ink) for ink in inks])[:, :-1]
