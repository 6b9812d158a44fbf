"""A large progressive JPEG at an eighth of its size, from the mean of each 8 x 8 block.

libjpeg would hold every coefficient, up to 300 MB for 50 megapixels. The means (the DC
coefficients) come in scans of their own, so the rest can be passed over. ITU-T T.81, annex G.
"""

import math
import re
import struct
from array import array
from collections.abc import Iterator
from itertools import cycle, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

_FRAME = 0xC2
_HUFFMAN = 0xC4
_END = 0xD9
_SCAN = 0xDA
_QUANTISERS = 0xDB
_RESTARTS = 0xDD
_MARKER = re.compile(rb"\xff[\xc0-\xcf\xd9-\xfe]")
_RESTART = re.compile(rb"\xff+[\xd0-\xd7]")
_MAX_SEGMENTS = 4096
_MAX_SCANS = 16

# By the next 16 bits: the length of the code that they start with, and of the number after it.
Codes = list[tuple[int, int]]


class _Channel(NamedTuple):
    across: int  # blocks in each unit of the scan
    down: int
    quantiser: int


def block_means(data: bytes) -> Image.Image:
    """Decode a grey or YCbCr file to one pixel for each block of 8 x 8."""
    channels: dict[int, _Channel] = {}
    quantisers: dict[int, int] = {}
    tables: dict[int, bytes] = {}
    planes: dict[int, NDArray[np.int32]] = {}
    width = height = interval = scans = 0
    for marker, body, coded in _segments(data):
        if marker == _FRAME and not channels:
            height, width = struct.unpack_from(">HH", body, 1)
            for name, blocks, quantiser in struct.iter_unpack("3B", body[6:]):
                channels[name] = _Channel(blocks >> 4, blocks & 15, quantiser)
        elif marker == _RESTARTS:
            interval = int.from_bytes(body)
        elif marker == _QUANTISERS:
            while body:
                depth = 1 + (body[0] >> 4)
                quantisers[body[0] & 15] = int.from_bytes(body[1 : 1 + depth])
                body = body[1 + 64 * depth :]
        elif marker == _HUFFMAN:
            while body:
                end = 17 + sum(body[1:17])
                tables[body[0]], body = body[1:end], body[end:]
        elif marker == _SCAN and body[-3] == 0:
            refines, shift = divmod(body[-1], 16)
            chosen = {name: n >> 4 for name, n in struct.iter_unpack("2B", body[1:-3])}
            scans += 1
            if scans > _MAX_SCANS or (not refines and chosen.keys() & planes.keys()):
                raise ValueError("a channel comes too often")
            codes = {name: [] if refines else _codes(tables[n]) for name, n in chosen.items()}
            for name, part in _scan(bytes(coded), codes, channels, width, height, interval):
                planes[name] = planes.get(name, 0) + (part << shift)
    levels = [planes[name] * quantisers[c.quantiser] / 8 + 128.5 for name, c in channels.items()]
    bands = [Image.fromarray(level.clip(0, 255).astype(np.uint8)) for level in levels]
    image = Image.merge("L" if len(bands) == 1 else "YCbCr", bands)
    return image.convert("RGB")


def _segments(data: bytes) -> Iterator[tuple[int, bytes, memoryview]]:
    """Yield each marker, its body, and the coded bytes between that and the next marker."""
    found = _MARKER.search(data)
    for _ in range(_MAX_SEGMENTS):
        if not found:
            break
        marker = found[0][1]
        start = found.end()
        if marker == _END:
            return
        end = start + int.from_bytes(data[start : start + 2])
        found = _MARKER.search(data, end)
        yield marker, data[start + 2 : end], memoryview(data)[end : found.start() if found else end]
    raise ValueError("the file has no end")


def _scan(
    coded: bytes,
    codes: dict[int, Codes],
    channels: dict[int, _Channel],
    width: int,
    height: int,
    interval: int,
) -> Iterator[tuple[int, NDArray[np.int32]]]:
    """Yield each channel in a scan, with one number for each 8 x 8 pixels.

    A scan with no codes adds one low bit to each mean.
    """
    most_across = max(channel.across for channel in channels.values())
    most_down = max(channel.down for channel in channels.values())
    shapes = {name: (channels[name].down, channels[name].across) for name in codes}
    rows, columns = height / (8 * most_down), width / (8 * most_across)
    if len(codes) == 1:  # a lone channel's unit is one block
        ((name, (down, across)),) = shapes.items()
        rows = rows * down
        columns = columns * across
        shapes = {name: (1, 1)}
    grid = (math.ceil(rows), math.ceil(columns))
    unit = [(name, codes[name]) for name in codes for _ in range(math.prod(shapes[name]))]
    read = _read_means if all(codes.values()) else _read_bits
    numbers = array("i")
    left = math.prod(grid)
    for run in _runs(coded):
        count = min(interval or left, left)
        numbers.extend(read(run.replace(b"\xff\0", b"\xff"), unit, count * len(unit)))
        if not (left := left - count):
            break
    units = np.frombuffer(numbers, np.int32).reshape(*grid, len(unit))
    for name, (down, across) in shapes.items():
        own = units[..., [owner == name for owner, _ in unit]]
        plane = own.reshape(*grid, down, across).swapaxes(1, 2)
        y = np.arange(math.ceil(height / 8)) * channels[name].down // most_down
        x = np.arange(math.ceil(width / 8)) * channels[name].across // most_across
        yield name, plane.reshape(grid[0] * down, -1)[np.ix_(y, x)]


def _runs(coded: bytes) -> Iterator[bytes]:
    start = 0
    for restart in _RESTART.finditer(coded):
        yield coded[start : restart.start()]
        start = restart.end()
    yield coded[start:]


def _read_bits(run: bytes, unit: list[tuple[int, Codes]], blocks: int) -> Iterator[int]:
    return iter(np.unpackbits(np.frombuffer(run[: blocks // 8 + 1], np.uint8))[:blocks].tobytes())


def _read_means(run: bytes, unit: list[tuple[int, Codes]], blocks: int) -> Iterator[int]:
    """Yield the blocks' means. Each is coded as its difference from the last in its channel."""
    run += bytes(8)
    last = {name: 0 for name, _ in unit}
    bits = held = at = 0
    for name, codes in islice(cycle(unit), blocks):
        if held < 32:
            bits = (bits & (1 << held) - 1) << 32 | struct.unpack_from(">I", run, at)[0]
            held = held + 32
            at = at + 4
        code_bits, size = codes[bits >> held - 16 & 0xFFFF]
        held -= code_bits + size
        if size:
            mask = (1 << size) - 1
            number = bits >> held & mask
            last[name] += number if number >> size - 1 else number - mask
        yield last[name]


def _codes(table: bytes) -> Codes:
    codes: Codes = []
    sizes = iter(table[16:])
    for length, count in enumerate(table[:16], 1):
        for size in islice(sizes, count):
            if len(codes) < 2**16:
                codes += [(length, size)] * 2 ** (16 - length)
    return codes
