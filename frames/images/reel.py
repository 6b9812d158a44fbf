"""Frames at the stage's size, packed as one PNG or APNG.

The same bytes are played and saved, so an animation is in memory once, and compressed.
Pillow's writer would hold every frame unpacked, and gives no way back to a single one.
"""

import math
import struct
import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from ..core.srgb import Pixels
from .size_limits import check_packed

SIGNATURE = b"\x89PNG\r\n\x1a\n"
_MAX_DELAY_TERM = 65_535
_CRC_BYTES = 4


@dataclass(frozen=True)
class Reel:
    png: bytes
    width: int
    height: int
    spans: NDArray[np.int64]  # where each frame's packed rows start and end in `png`
    ends_s: NDArray[np.float64]

    def frame(self, index: int) -> Pixels:
        start, end = self.spans[index]
        rows = np.frombuffer(zlib.decompress(self.png[start:end]), np.uint8)
        return rows.reshape(self.height, -1)[:, 1:].reshape(self.height, self.width, 4)


def chunk(name: bytes, body: bytes) -> bytes:
    return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))


def to_reel(frames: Iterable[tuple[Pixels, float]], width: int, height: int, moves: bool) -> Reel:
    """Pack RGBA frames, each with its delay in seconds. Unless it `moves`, there is one."""
    png = bytearray(SIGNATURE)
    png += chunk(b"IHDR", struct.pack(">II5B", width, height, 8, 6, 0, 0, 0))
    count_at = len(png)
    if moves:
        png += chunk(b"acTL", bytes(8))
    spans = []
    delays_s = []
    rows = np.zeros((height, 1 + 4 * width), np.uint8)  # each starts with its filter: none
    for index, (pixels, delay_s) in enumerate(frames):
        delay = _as_fraction(delay_s)
        if moves:
            place = struct.pack(">5I", max(0, 2 * index - 1), width, height, 0, 0)
            png += chunk(b"fcTL", place + struct.pack(">HHxx", *delay.as_integer_ratio()))
        rows[:, 1:] = pixels.reshape(height, -1)
        packed = zlib.compress(rows.data)
        if index:
            png += chunk(b"fdAT", struct.pack(">I", 2 * index) + packed)
        else:
            png += chunk(b"IDAT", packed)
        check_packed(len(png))
        spans.append((len(png) - _CRC_BYTES - len(packed), len(png) - _CRC_BYTES))
        delays_s.append(float(delay))
    if moves:
        count = chunk(b"acTL", struct.pack(">II", len(spans), 0))
        png[count_at : count_at + len(count)] = count
    png += chunk(b"IEND", b"")
    return Reel(bytes(png), width, height, np.array(spans, np.int64), np.cumsum(delays_s))


def _as_fraction(delay_s: float) -> Fraction:
    delay = Fraction(min(delay_s, _MAX_DELAY_TERM))
    return delay.limit_denominator(_MAX_DELAY_TERM // math.ceil(delay))
