"""A font at one size: what the built-in fonts and font files both give."""

from typing import Protocol

import numpy as np

from ..core.content import Pixels


class Face(Protocol):
    @property
    def height(self) -> int:
        """Of a line, and of every glyph."""

    @property
    def baseline(self) -> int:
        """How many rows stand above it."""

    def glyph(self, character: str) -> Pixels | None:
        """Ink by [y, x], with the gap to the next glyph. None if the font lacks the character."""


def enlarged(ink: Pixels, factor: int) -> Pixels:
    return ink.repeat(factor, axis=0).repeat(factor, axis=1)


def placed(ink: Pixels, top: int, height: int) -> Pixels:
    """The ink in a cell of `height` rows, from row `top`. What does not fit is cut off."""
    cell = np.zeros((height, ink.shape[1]), np.uint8)
    shown = ink[max(0, -top) : max(0, height - top)]
    cell[max(0, top) : max(0, top) + len(shown)] = shown
    return cell
