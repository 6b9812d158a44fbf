"""The directories of tags in EXIF and TIFF, read without loading what the tags point at."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from PIL.ExifTags import IFD, Base

from ...config.errors import TooLarge

_MAX_TAGS = 4096
_MAX_TAG_BYTES = 8_000_000
_TEXT_TYPES = (1, 2, 7)
_BYTES_A_NUMBER = 64  # once it is a Python object
_INTEGER_CODES = {3: "H", 4: "I", 13: "I", 16: "Q", 18: "Q"}


class _Entry(NamedTuple):
    tag: int
    type: int
    length: int
    value: int  # 0 unless it is an integer


def orientation(exif: bytes | memoryview) -> int:
    """1 to 8. Damaged EXIF is common and the picture is still good, so that gives 1."""
    tiff = memoryview(exif)[6 if exif[:4] == b"Exif" else 0 :]
    with suppress(struct.error, OverflowError):
        for entry in islice(_entries(tiff), _MAX_TAGS):
            if entry.tag == Base.Orientation and 1 <= entry.value <= 8:
                return entry.value
    return 1


def check_tags(tiff: bytes) -> None:
    """Pillow loads every tag of a TIFF, and any number of them can point at the same bytes."""
    directories: list[int | None] = [None]
    tags = total_bytes = 0
    while directories:
        with suppress(struct.error, OverflowError):
            for entry in _entries(memoryview(tiff), directories.pop()):
                tags += 1
                size = entry.length * (1 if entry.type in _TEXT_TYPES else _BYTES_A_NUMBER)
                total_bytes += size
                if tags > _MAX_TAGS or total_bytes > _MAX_TAG_BYTES:
                    raise TooLarge(
                        f"The TIFF's tags are damaged, or past the limit of "
                        f"{_MAX_TAG_BYTES // 1_000_000} MB. Flatten it, or save it as PNG."
                    )
                if entry.tag in (IFD.Exif, IFD.GPSInfo, IFD.Interop):
                    directories.append(entry.value)


def _entries(tiff: memoryview, at: int | None = None) -> Iterator[_Entry]:
    order = "<" if bytes(tiff[:2]) == b"II" else ">"
    big = b"+" in bytes(tiff[2:4])
    if at is None:
        (at,) = struct.unpack_from(order + ("8xQ" if big else "4xI"), tiff)
    count = struct.Struct(order + ("Q" if big else "H"))
    entry = struct.Struct(order + ("HHQ8s" if big else "HHI4s"))
    for number in range(count.unpack_from(tiff, at)[0]):
        tag, kind, length, field = entry.unpack_from(tiff, at + count.size + number * entry.size)
        code = _INTEGER_CODES.get(kind)
        value = struct.unpack_from(order + code, field.ljust(8, b"\0"))[0] if code else 0
        yield _Entry(tag, kind, length, value)
