"""Arabic and Persian words in the built-in fonts: shapes, with their dots and joining strokes."""

import unicodedata
from functools import cache

import numpy as np

from ..core.content import Pixels
from ..scripts.joining import TATWEEL, arabic_forms
from .sheets import read_sheet

_FORMS = ("<isolated>", "<initial>", "<medial>", "<final>")
_JOINED_ON_THE_RIGHT = ("<medial>", "<final>")
_JOINING_ROW = 4
_LEAST_ROWS = 7


def arabic_word(word: str, rows: int) -> Pixels | None:
    """Draw a word, with the gap on its right. Returns None if a letter has no drawing."""
    forms = arabic_forms(word) if rows >= _LEAST_ROWS else None
    inks = [ink for form in forms or "" if (ink := _letter(form, rows)) is not None]
    return np.hstack(inks) if forms and len(inks) == len(forms) else None


@cache
def _font() -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    drawings, letters = read_sheet("arabic")
    return dict(drawings), dict(letters)


@cache
def _letter(character: str, rows: int) -> Pixels | None:
    drawings, letters = _font()
    form, *codes = unicodedata.decomposition(character).split() or [""]
    letter = "".join(chr(int(code, 16)) for code in codes)
    if character == TATWEEL:
        form = "<medial>"
        letter = character
    if form not in _FORMS or letter not in letters:
        return None
    shape, _, marks = letters[letter][_FORMS.index(form)].partition("/")
    dots = np.array([[*row, "."] for row in drawings[shape]])
    ink = dots[:rows] == "#"
    if form in _JOINED_ON_THE_RIGHT:
        ink[_JOINING_ROW, np.flatnonzero(ink[_JOINING_ROW])[-1] :] = True
    if marks:
        ((y, x),) = np.argwhere(dots == marks[0])
        mark = np.array([[*row] for row in drawings[marks[1:]] if "#" in row]) == "#"
        top = y + 1 - len(mark) if marks[0] == "a" else min(y, rows - 1)
        area = ink[top : top + len(mark), x - mark.shape[1] // 2 :][:, : mark.shape[1]]
        area |= mark[: len(area)]
    return np.where(ink, 255, 0).astype(np.uint8)
