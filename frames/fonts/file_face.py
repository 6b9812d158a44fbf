"""A font file's drawings, put together and placed in a line of a given height."""

import unicodedata
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
from PIL import Image

from ...config.errors import UserError
from ..core.content import Pixels
from ..scripts.joining import JOINER, NON_JOINER, arabic_forms, script_of
from .face import Glyph, enlarged, placed, shortened

_MAX_GLYPH_ASPECT = 4
_STACKED_SCRIPTS = ("Thai", "Lao")  # bitmap fonts draw their marks to be laid over any letter


class Drawing(NamedTuple):
    ink: Pixels
    left: int  # from the pen to its first column
    above: int  # how many of its rows stand above the baseline
    advance: int


class Strike(Protocol):
    """A font file at one of its sizes."""

    ascent: int  # this and `descent` are as the file declares them
    descent: int

    @property
    def is_outline(self) -> bool: ...

    @property
    def can_shape(self) -> bool:
        """Whether `drawing` takes several characters, and follows the font's rules for them."""

    def drawing(self, text: str) -> Drawing | None:
        """Draw a text. Returns None if the font lacks a character."""

    def extent(self, pieces: Collection[str]) -> tuple[int, int]:
        """How many rows they reach above the baseline, and below it."""

    def kerning(self, left: str, right: str) -> int:
        """The columns to add between two characters."""


@contextmanager
def reading(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise UserError(f"The font file {path} may not be read. Allow it with chmod a+r.") from None
    except (OSError, EOFError, ValueError, zlib.error, Image.DecompressionBombError) as error:
        raise UserError(
            f"The font file {path} is damaged or is not a font ({error}). "
            "Replace it, or name another font."
        ) from None


@dataclass(frozen=True)
class FileFace:
    path: Path
    strike: Strike
    ascent: int  # this and `rows` are as the strike draws, before scaling to `height`
    rows: int
    height: int

    @property
    def baseline(self) -> int:
        return self.ascent * self.height // self.rows

    def glyph(self, piece: str) -> Glyph | None:
        with reading(self.path):
            texts = [piece] if self.strike.can_shape else self._spelled(piece)
            drawings = [drawing for text in texts if (drawing := self.strike.drawing(text))]
        if not drawings or len(drawings) < len(texts):
            return None
        ink, before, after, *_ = self._put_together(texts, drawings, len(piece))
        if self.height >= self.rows:
            factor = self.height // self.rows
            return Glyph(enlarged(ink, factor), before * factor, after * factor)
        scale = self.height / self.rows
        width = max(1, round(ink.shape[1] * scale))
        shrunk = Image.fromarray(ink).resize((width, self.height), Image.Resampling.BOX)
        # Thin strokes average to half grey, which would look dim beside other glyphs.
        ink = np.asarray(shrunk.point([min(255, level * 3 // 2) for level in range(256)]))
        return Glyph(ink, int(before * scale), int(after * scale))

    def _spelled(self, piece: str) -> list[str]:
        """The characters to draw from left to right. None of them, if that would be wrong."""
        script = script_of(piece)
        if script == "Arabic":
            return list(arabic_forms(piece) or "")
        if script and (script not in _STACKED_SCRIPTS or self.strike.is_outline):
            return []
        return [character for character in piece if character not in (JOINER, NON_JOINER)]

    def _put_together(self, texts: list[str], drawings: list[Drawing], length: int) -> Glyph:
        most = _MAX_GLYPH_ASPECT * self.rows * length
        pen = last = 0
        lefts: list[int] = []
        for text, drawing in zip(texts, drawings, strict=True):
            if lefts and drawing.advance and unicodedata.category(text[0]) == "Mn":
                lefts.append(last + drawing.left)  # a mark of a fixed-width font fills a cell
            else:
                lefts.append(pen + drawing.left)
                last = pen
                pen = pen + drawing.advance
        ends = [left + drawing.ink.shape[1] for left, drawing in zip(lefts, drawings, strict=True)]
        start, end = max(-most, min(0, *lefts)), min(most, max(1, pen, *ends))
        ink = np.zeros((self.rows, end - start), np.uint8)
        for left, drawing in zip(lefts, drawings, strict=True):
            part = self._in_line(drawing)[:, max(0, start - left) : max(0, end - left)]
            area = ink[:, max(0, left - start) :][:, : part.shape[1]]
            np.maximum(area, part, out=area)
        # A glyph with no advance is a fault of the font, and would be lost under the next.
        return Glyph(ink, -start, end - min(pen, end) if pen > 0 else 0)

    def _in_line(self, drawing: Drawing) -> Pixels:
        ink, _, above, _ = drawing
        too_tall = above > max(self.ascent, self.strike.ascent) and not self.strike.is_outline
        if too_tall and 2 < self.ascent < above <= len(ink):
            # There is no room above the line. Cut off, Ä would read as A.
            ink = np.vstack([shortened(ink[:above], self.ascent), ink[above:]])
            above = self.ascent
        return placed(ink, self.ascent - above, self.rows)
