"""BDF fonts as they are found. Many are written by hand, and FreeType refuses any slip in them."""

import codecs
import re
from collections.abc import Callable, Collection
from pathlib import Path

import numpy as np

from ...config.errors import UserError
from .file_face import Drawing

_MAX_GLYPH_PX = 512
_START = re.compile(rb"^[ \t]*STARTFONT", re.MULTILINE)
_GLYPH = re.compile(rb"\n[ \t]*STARTCHAR")
_ENCODING = re.compile(rb"\n[ \t]*ENCODING[ \t]+(?:-1[ \t]+)?(\d{1,7})\s")
_GLYPH_END = re.compile(rb"\n[ \t]*(?:ENDCHAR|STARTCHAR|ENDFONT|ENCODING)")
_BITMAP = re.compile(rb"\n[ \t]*BITMAP")
_NUMBER = re.compile(rb"[-+]?\d{1,9}(?:\.\d*)?")
_HEX = re.compile(rb"^[ \t]*(?:0x)?([0-9A-Fa-f]+)[ \t]*$", re.MULTILINE)
# Any other name is taken for Unicode: font editors write what they please for plain ASCII.
_OLD_CHARSET = re.compile(r"iso8859|koi8|cp\d|microsoft|windows|ibm|jisx|gb\d|ksc|ksx|big5|tis6")
_TWO_BYTE_CODECS = {"jisx0208": "euc_jp", "gb2312": "gb2312", "ksc5601": "euc_kr"}


def is_bdf(source: bytes) -> bool:
    return bool(_START.search(_plain(source[:4096])))


class Bdf:
    """Glyphs are found at once, and each is read when it is first wanted."""

    is_outline = can_shape = False

    def __init__(self, source: bytes, path: Path) -> None:
        self._source = source = _plain(source)
        first = _GLYPH.search(source) or _ENCODING.search(source)
        self._header = source[: first.start() if first else 0]
        self._starts = {int(found[1]): found.end() - 1 for found in _ENCODING.finditer(source)}
        if not self._starts:
            raise ValueError("no glyph has an ENCODING" if first else "it has no glyphs")
        self._code_of = _encoder(self._header, path)
        self._box = _numbers(self._header, b"FONTBOUNDINGBOX", 4)
        depth = _numbers(self._header, b"SIZE", 4)[3:]  # a font with grey edges gives a fourth
        self._bits = depth[0] if depth in ([2], [4], [8]) else 1
        self._drawings: dict[int, Drawing | None] = {}
        if not any(map(self._read, self._starts)):
            raise ValueError(
                f"no glyph has a BBX of at most {_MAX_GLYPH_PX} pixels and a BITMAP that draws"
            )
        self.ascent, self.descent = self._declared_line()

    def drawing(self, text: str) -> Drawing | None:
        code = self._code_of(text)
        if code in self._starts and (drawing := self._read(code)):
            return drawing
        if text != " ":
            return None
        # Fonts of a few letters often have no space.
        record = self._record(code) if code in self._starts else b""
        (advance,) = _numbers(record, b"DWIDTH", 1) or [(self.ascent + self.descent + 1) // 2]
        return Drawing(np.zeros((1, 1), np.uint8), 0, 1, min(max(1, advance), _MAX_GLYPH_PX))

    def extent(self, pieces: Collection[str]) -> tuple[int, int]:
        characters = set("".join(pieces)) - {" "}
        return _extent([self.drawing(character) for character in characters])

    def kerning(self, left: str, right: str) -> int:
        return 0

    def _declared_line(self) -> tuple[int, int]:
        ascent = _numbers(self._header, b"FONT_ASCENT", 1)
        descent = _numbers(self._header, b"FONT_DESCENT", 1)
        lines = [(ascent[0], abs(descent[0]))] if ascent and descent else []
        if self._box:
            lines.append((self._box[1] + self._box[3], max(0, -self._box[3])))
        for above, below in lines:
            if above > 0 and above + below <= _MAX_GLYPH_PX:
                return above, below
        return _extent([self._read(code) for code in sorted(self._starts)[:256]])

    def _record(self, code: int) -> bytes:
        end = _GLYPH_END.search(self._source, self._starts[code])
        return self._source[self._starts[code] : end.start() if end else None]

    def _read(self, code: int) -> Drawing | None:
        if code not in self._drawings:
            self._drawings[code] = self._parsed(self._record(code))
        return self._drawings[code]

    def _parsed(self, record: bytes) -> Drawing | None:
        """None for a glyph that is blank or makes no sense, so that another font gives it."""
        box, bitmap = _numbers(record, b"BBX", 4) or self._box, _BITMAP.search(record)
        if not box or not bitmap or max(map(abs, box)) > _MAX_GLYPH_PX or min(box[:2]) < 1:
            return None
        width, height, left, bottom = box
        digits = (width * self._bits + 7) // 8 * 2
        rows = _HEX.findall(record, bitmap.end())[:height]
        data = b"".join(row[:digits].ljust(digits, b"0") for row in rows).decode()
        bits = np.unpackbits(np.frombuffer(bytes.fromhex(data), np.uint8))
        dots = bits.reshape(len(rows), 4 * digits // self._bits, self._bits)[:, :width]
        levels = np.packbits(dots, axis=2)[..., 0] >> (8 - self._bits)
        ink = levels * np.uint8(255 // (2**self._bits - 1))
        ys, xs = np.flatnonzero(ink.any(axis=1)), np.flatnonzero(ink.any(axis=0))
        if not len(ys):
            return None
        given = _numbers(record, b"DWIDTH", 1) or _numbers(self._header, b"DWIDTH", 1)
        advance = min(max(0, given[0] if given else left + width + 1), _MAX_GLYPH_PX)
        ink = ink[ys[0] : ys[-1] + 1, xs[0] : xs[-1] + 1].copy()
        return Drawing(ink, left + int(xs[0]), bottom + height - int(ys[0]), advance)


def _plain(source: bytes) -> bytes:
    """Without a byte-order mark, and with one kind of line end."""
    if source.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        source = source.decode("utf-16", "replace").encode()
    return source.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _value(text: bytes, key: bytes) -> bytes:
    found = re.search(rb"\n[ \t]*" + key + rb"[ \t]+(.*)", text)
    return found[1] if found else b""


def _numbers(text: bytes, key: bytes, count: int) -> list[int]:
    """None of them, unless the key has that many."""
    numbers = [round(float(number)) for number in _NUMBER.findall(_value(text, key))[:count]]
    return numbers if len(numbers) == count else []


def _extent(drawings: list[Drawing | None]) -> tuple[int, int]:
    found = [drawing for drawing in drawings if drawing]
    above = max([0, *(drawing.above for drawing in found)])
    return above, max([0, *(len(drawing.ink) - drawing.above for drawing in found)])


def _encoder(header: bytes, path: Path) -> Callable[[str], int]:
    """From a character to its ENCODING in this font, or to -1."""
    registry, encoding = (
        re.sub(r"[^a-z0-9]", "", _value(header, key).decode("latin-1").lower())[:40]
        for key in (b"CHARSET_REGISTRY", b"CHARSET_ENCODING")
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
