"""BDF fonts as they are found. Many are written by hand, and FreeType refuses any slip in them."""

import codecs
import re
from pathlib import Path

import numpy as np

from .bitmap_font import MAX_GLYPH_PX, BitmapFont, encoder, extent_of, trimmed
from .file_face import Drawing

_START = re.compile(rb"^[ \t]*STARTFONT", re.MULTILINE)
_GLYPH = re.compile(rb"\n[ \t]*STARTCHAR")
_ENCODING = re.compile(rb"\n[ \t]*ENCODING[ \t]+(?:-1[ \t]+)?(\d{1,7})\s")
_GLYPH_END = re.compile(rb"\n[ \t]*(?:ENDCHAR|STARTCHAR|ENDFONT|ENCODING)")
_BITMAP = re.compile(rb"\n[ \t]*BITMAP")
_NUMBER = re.compile(rb"[-+]?\d{1,9}(?:\.\d*)?")
_HEX = re.compile(rb"^[ \t]*(?:0x)?([0-9A-Fa-f]+)[ \t]*$", re.MULTILINE)


def is_bdf(source: bytes) -> bool:
    return bool(_START.search(_plain(source[:4096])))


class Bdf(BitmapFont):
    def __init__(self, source: bytes, path: Path) -> None:
        self._source = source = _plain(source)
        first = _GLYPH.search(source) or _ENCODING.search(source)
        self._header = source[: first.start() if first else 0]
        self._starts = {int(found[1]): found.end() - 1 for found in _ENCODING.finditer(source)}
        if not self._starts:
            raise ValueError("no glyph has an ENCODING" if first else "it has no glyphs")
        charset = (
            _value(self._header, b"CHARSET_REGISTRY"),
            _value(self._header, b"CHARSET_ENCODING"),
        )
        super().__init__(encoder(charset, path))
        self._box = _numbers(self._header, b"FONTBOUNDINGBOX", 4)
        depth = _numbers(self._header, b"SIZE", 4)[3:]  # a font with grey edges gives a fourth
        self._bits = depth[0] if depth in ([2], [4], [8]) else 1
        if not any(map(self.glyph, self._starts)):
            raise ValueError(
                f"no glyph has a BBX of at most {MAX_GLYPH_PX} pixels and a BITMAP that draws"
            )
        self.ascent, self.descent = self._declared_line()

    def parse_glyph(self, code: int) -> Drawing | None:
        return self._parsed(self._record(code)) if code in self._starts else None

    def advance(self, code: int) -> int | None:
        record = self._record(code) if code in self._starts else b""
        return next(iter(_numbers(record, b"DWIDTH", 1)), None)

    def _declared_line(self) -> tuple[int, int]:
        ascent = _numbers(self._header, b"FONT_ASCENT", 1)
        descent = _numbers(self._header, b"FONT_DESCENT", 1)
        lines = [(ascent[0], abs(descent[0]))] if ascent and descent else []
        if self._box:
            lines.append((self._box[1] + self._box[3], max(0, -self._box[3])))
        for above, below in lines:
            if above > 0 and above + below <= MAX_GLYPH_PX:
                return above, below
        return extent_of(map(self.glyph, sorted(self._starts)[:256]))

    def _record(self, code: int) -> bytes:
        end = _GLYPH_END.search(self._source, self._starts[code])
        return self._source[self._starts[code] : end.start() if end else None]

    def _parsed(self, record: bytes) -> Drawing | None:
        box = _numbers(record, b"BBX", 4) or self._box
        bitmap = _BITMAP.search(record)
        if not box or not bitmap or max(map(abs, box)) > MAX_GLYPH_PX or min(box[:2]) < 1:
            return None
        width, height, left, bottom = box
        digits = (width * self._bits + 7) // 8 * 2
        rows = _HEX.findall(record, bitmap.end())[:height]
        data = b"".join(row[:digits].ljust(digits, b"0") for row in rows).decode()
        bits = np.unpackbits(np.frombuffer(bytes.fromhex(data), np.uint8))
        dots = bits.reshape(len(rows), 4 * digits // self._bits, self._bits)[:, :width]
        levels = np.packbits(dots, axis=2)[..., 0] >> (8 - self._bits)
        ink = levels * np.uint8(255 // (2**self._bits - 1))
        given = _numbers(record, b"DWIDTH", 1) or _numbers(self._header, b"DWIDTH", 1)
        return trimmed(ink, left, bottom + height, given[0] if given else left + width + 1)


def _plain(source: bytes) -> bytes:
    """Drop a byte-order mark, and use one kind of line end."""
    if source.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        source = source.decode("utf-16", "replace").encode()
    return source.removeprefix(codecs.BOM_UTF8).replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _value(text: bytes, key: bytes) -> bytes:
    found = re.search(rb"\n[ \t]*" + key + rb"[ \t]+(.*)", text)
    return found[1] if found else b""


def _numbers(text: bytes, key: bytes, count: int) -> list[int]:
    """Return the numbers after a key, or none if it has fewer than `count`."""
    numbers = [round(float(number)) for number in _NUMBER.findall(_value(text, key))[:count]]
    return numbers if len(numbers) == count else []
