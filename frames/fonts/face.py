"""A font at one size: what the built-in fonts and font files both give."""

from itertools import groupby
from typing import NamedTuple, Protocol

import numpy as np

from ..core.content import Pixels


class Glyph(NamedTuple):
    """A piece of text as it is drawn, a whole line high, with the gap to the next."""

    ink: Pixels  # by [y, x]
    before: int = 0  # how many of its columns reach over its left neighbour
    after: int = 0  # and over its right one
    colors: Pixels | None = None  # of a picture, by [y, x, channel]; letters have the text's
    hint: str | None = None  # if it is a box or hard to read: why, and what would mend it

    @property
    def advance(self) -> int:
        return int(self.ink.shape[1]) - self.before - self.after


class Face(Protocol):
    @property
    def height(self) -> int:
        """The height of a line, and of every glyph."""

    @property
    def baseline(self) -> int:
        """How many rows stand above it."""

    def glyph(self, piece: str) -> Glyph | None:
        """Draw a piece. Returns None if the font lacks a character, or cannot set it rightly."""


def enlarged(ink: Pixels, factor: int) -> Pixels:
    return ink if factor == 1 else ink.repeat(factor, axis=0).repeat(factor, axis=1)


def placed(ink: Pixels, top: int, height: int) -> Pixels:
    """The ink in a cell of `height` rows, from row `top`. What does not fit is cut off."""
    cell = np.zeros((height, *ink.shape[1:]), np.uint8)
    shown = ink[max(0, -top) : max(0, height - top)]
    cell[max(0, top) : max(0, top) + len(shown)] = shown
    return cell


def shortened(ink: Pixels, rows: int) -> Pixels:
    """Drop rows from the longest straight stretches, which keeps a letter's shape."""
    while len(ink) > rows:
        runs = [list(run) for _, run in groupby(range(len(ink)), [*map(bytes, ink)].__getitem__)]
        longest = max(reversed(runs), key=len)
        ink = np.delete(ink, longest[0] if len(longest) > 1 else len(ink) - 2, axis=0)
    return ink
