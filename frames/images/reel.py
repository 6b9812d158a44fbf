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

from ..core.content import Pixels
from .png import SIGNATURE, chunk
from .size_limits import check_packed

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


def to_reel(frames: Iterable[tuple[Pixels, float]], count: int, width: int, height: int) -> Reel:
    """Pack `count` RGBA frames, each with its delay in seconds."""
    png = bytearray(SIGNATURE)
    png += chunk(b"IHDR", struct.pack(">II5B", width, height, 8, 6, 0, 0, 0))
    if count > 1:
        png += chunk(b"acTL", struct.pack(">II", count, 0))
    spans, delays_s = [], []
    rows = np.zeros((height, 1 + 4 * width), np.uint8)  # each starts with its filter: none
    for index, (pixels, delay_s) in enumerate(frames):
        delay = _as_fraction(delay_s)
        if count > 1:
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
    png += chunk(b"IEND", b"")
    return Reel(bytes(png), width, height, np.array(spans, np.int64), np.cumsum(delays_s))


def _as_fraction(delay_s: float) -> Fraction:
    delay = Fraction(min(delay_s, _MAX_DELAY_TERM))
    return delay.limit_denominator(_MAX_DELAY_TERM // math.ceil(delay))
