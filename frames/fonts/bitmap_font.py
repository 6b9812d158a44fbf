"""What all fonts of pixels share, whichever kind of file holds them."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable
from pathlib import Path

import numpy as np

from ...config.errors import UserError
from ..core.content import Pixels
from .file_face import Drawing

MAX_GLYPH_PX = 512
# Any other name is taken for Unicode: font editors write what they please for plain ASCII.
_OLD_CHARSET = re.compile(r"iso8859|koi8|cp\d|microsoft|windows|ibm|jisx|gb\d|ksc|ksx|big5|tis6")
_TWO_BYTE_CODECS = {"jisx0208": "euc_jp", "gb2312": "gb2312", "ksc5601": "euc_kr"}


class BitmapFont(ABC):
    """Each glyph is read when it is first wanted."""

    is_outline = False
    can_shape = False
    ascent: int
    descent: int

    def __init__(self, code_of: Callable[[str], int]) -> None:
        self._code_of = code_of
        self._drawings: dict[int, Drawing | None] = {}

    @abstractmethod
    def parse_glyph(self, code: int) -> Drawing | None:
        """Return None for one that is absent, blank or senseless, so that another font gives it."""

    @abstractmethod
    def advance(self, code: int) -> int | None:
        """Return how far a glyph moves the pen, even if it is blank."""

    def glyph(self, code: int) -> Drawing | None:
        if code not in self._drawings:
            self._drawings[code] = self.parse_glyph(code)
        return self._drawings[code]

    def drawing(self, text: str) -> Drawing | None:
        code = self._code_of(text)
        if (drawing := self.glyph(code)) or text != " ":
            return drawing
        # Fonts of a few letters often have no space.
        advance = self.advance(code)
        advance = (self.ascent + self.descent + 1) // 2 if advance is None else advance
        return Drawing(np.zeros((1, 1), np.uint8), 0, 1, min(max(1, advance), MAX_GLYPH_PX))

    def extent(self, pieces: Collection[str]) -> tuple[int, int]:
        return extent_of(map(self.drawing, set("".join(pieces)) - {" "}))

    def kerning(self, left: str, right: str) -> int:
        return 0


def trimmed(ink: Pixels, left: int, above: int, advance: int) -> Drawing | None:
    """Make a drawing of the rows and columns that have ink. None if it is blank."""
    ys = np.flatnonzero(ink.any(axis=1))
    xs = np.flatnonzero(ink.any(axis=0))
    if not len(ys):
        return None
    kept = ink[ys[0] : ys[-1] + 1, xs[0] : xs[-1] + 1].copy()
    return Drawing(kept, left + int(xs[0]), above - int(ys[0]), min(max(0, advance), MAX_GLYPH_PX))


def extent_of(drawings: Iterable[Drawing | None]) -> tuple[int, int]:
    """Return how many rows they reach above the baseline, and below it."""
    found = [drawing for drawing in drawings if drawing]
    above = max([0, *(drawing.above for drawing in found)])
    return above, max([0, *(len(drawing.ink) - drawing.above for drawing in found)])


def encoder(charset: tuple[bytes, bytes], path: Path) -> Callable[[str], int]:
    """Return a function from a character to its code in a font, or to -1.

    `charset` is the font's CHARSET_REGISTRY and CHARSET_ENCODING.
    """
    registry, encoding = (
        re.sub(r"[^a-z0-9]", "", name.decode("latin-1").lower())[:40] for name in charset
    )
    # Fonts that call themselves Latin-1 often go on past it, in Unicode.
    is_latin_1 = registry.startswith("iso8859") and encoding in ("", "0", "1")
    if is_latin_1 or not _OLD_CHARSET.match(registry):
        return ord
    two_byte = [codec for name, codec in _TWO_BYTE_CODECS.items() if registry.startswith(name)]
    pages = [f"cp{page}" for page in re.findall(r"\d{3,4}$", f"{registry}{encoding}")]
    for codec in *two_byte, f"{registry}_{encoding}", *pages, registry:
        try:
            "A".encode(codec)
        except LookupError:
            continue
        break
    else:
        raise UserError(
            f"The font file {path} is not in Unicode, but in {registry}-{encoding}. "
            "Use its ISO10646-1 version."
        )

    def code_of(character: str) -> int:
        code = int.from_bytes(character.encode(codec, "ignore")) or -1
        return code & 0x7F7F if two_byte and code > 0xFF else code

    return code_of
