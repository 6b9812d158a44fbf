"""PCF fonts, X11's compiled BDF. FreeType finds no letter in one that names no character set."""

import math
import struct
from pathlib import Path
from typing import Any

import numpy as np

from ..core.content import Pixels
from .bitmap_font import MAX_GLYPH_PX, BitmapFont, encoder, extent_of, trimmed
from .file_face import Drawing

SIGNATURE = b"\x01fcp"

# The kinds of table.
_PROPERTIES = 1
_ACCELERATORS = 2
_METRICS = 4
_BITMAPS = 8
_ENCODINGS = 32
_BDF_ACCELERATORS = 256
# The bits of a table's format.
_ROW_PADDING = 0b11
_HIGH_BYTE_FIRST = 0b100
_HIGH_BIT_FIRST = 0b1000
_SCAN_UNIT = 0b110000
_SMALL_METRICS = 0x100
_NO_GLYPH = 0xFFFF


class _Table:
    def __init__(self, source: bytes, start: int) -> None:
        (self.format,) = _unpacked("<I", source, start)
        self._source = source
        self.start = start + 4

    def read(self, fields: str, offset: int = 0) -> tuple[Any, ...]:
        order = ">" if self.format & _HIGH_BYTE_FIRST else "<"
        return _unpacked(order + fields, self._source, self.start + offset)


def _unpacked(fields: str, source: bytes, start: int) -> tuple[Any, ...]:
    try:
        return struct.unpack_from(fields, source, start)
    except struct.error:
        raise ValueError("it is cut short") from None


class Pcf(BitmapFont):
    def __init__(self, source: bytes, path: Path) -> None:
        (count,) = _unpacked("<I", source, 4)
        entries = (_unpacked("<4I", source, 8 + 16 * number) for number in range(min(count, 32)))
        self._tables = tables = {kind: _Table(source, start) for kind, _, _, start in entries}
        if not tables.keys() >= {_PROPERTIES, _METRICS, _BITMAPS, _ENCODINGS}:
            raise ValueError("it lacks one of its tables")
        texts = self._text_properties()
        charset = texts.get(b"CHARSET_REGISTRY", b""), texts.get(b"CHARSET_ENCODING", b"")
        super().__init__(encoder(charset, path))
        accelerators = tables.get(_BDF_ACCELERATORS) or tables.get(_ACCELERATORS)
        self.ascent, self.descent = accelerators.read("2i", 8) if accelerators else (0, 0)
        if not (self.ascent > 0 and 0 <= self.descent <= MAX_GLYPH_PX - self.ascent):
            self.ascent, self.descent = extent_of(map(self.glyph, range(256)))

    def parse_glyph(self, code: int) -> Drawing | None:
        if (index := self._index(code)) is None:
            return None
        left, right, advance, above, below = self._metrics(index)
        width, height = right - left, above + below
        if min(width, height) < 1 or max(width, height, abs(left), abs(above)) > MAX_GLYPH_PX:
            return None
        return trimmed(255 * self._bits(index, width, height), left, above, advance)

    def advance(self, code: int) -> int | None:
        index = self._index(code)
        return None if index is None else self._metrics(index)[2]

    def _text_properties(self) -> dict[bytes, bytes]:
        table = self._tables[_PROPERTIES]
        (count,) = table.read("I")
        size_offset = 4 + 9 * count + -count % 4
        (size,) = table.read("I", size_offset)
        (texts,) = table.read(f"{size}s", size_offset + 4)
        entries = (table.read("IbI", 4 + 9 * number) for number in range(min(count, 1000)))
        return {
            texts[name:].partition(b"\0")[0]: texts[value:].partition(b"\0")[0]
            for name, is_text, value in entries
            if is_text
        }

    def _index(self, code: int) -> int | None:
        """Look a code up in a grid, whose rows are its high byte and whose columns its low one."""
        table = self._tables[_ENCODINGS]
        first_column, last_column, first_row, last_row = table.read("4H")
        row, column = divmod(code, 256)
        if not (first_row <= row <= last_row and first_column <= column <= last_column):
            return None
        place = (row - first_row) * (last_column - first_column + 1) + column - first_column
        (index,) = table.read("H", 10 + 2 * place)
        return None if index == _NO_GLYPH else int(index)

    def _metrics(self, index: int) -> tuple[int, ...]:
        """Return a glyph's left and right edges, its advance, its ascent and its descent."""
        table = self._tables[_METRICS]
        if table.format & _SMALL_METRICS:
            return tuple(value - 0x80 for value in table.read("5B", 2 + 5 * index))
        return table.read("5h", 4 + 12 * index)

    def _bits(self, index: int, width: int, height: int) -> Pixels:
        table = self._tables[_BITMAPS]
        (count,) = table.read("I")
        (offset,) = table.read("I", 4 + 4 * index)
        padding_bytes = 1 << (table.format & _ROW_PADDING)
        row_bytes = math.ceil(width / 8 / padding_bytes) * padding_bytes
        # The data follows the glyphs' offsets, and four sizes.
        (data,) = table.read(f"{row_bytes * height}s", 4 + 4 * count + 16 + offset)
        rows = np.frombuffer(data, np.uint8)
        is_high_bit_first = bool(table.format & _HIGH_BIT_FIRST)
        if bool(table.format & _HIGH_BYTE_FIRST) != is_high_bit_first:
            rows = rows.reshape(-1, 1 << ((table.format & _SCAN_UNIT) >> 4))[:, ::-1]
        order: Any = "big" if is_high_bit_first else "little"
        return np.unpackbits(rows.reshape(height, row_bytes), axis=1, bitorder=order)[:, :width]
