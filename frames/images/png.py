"""A PNG's chunks. Pillow gets only those that hold pixels, one frame at a time.

By itself it refuses a good picture for a large or damaged comment, takes damaged pixels for good,
blends an APNG wrongly, and misses the transparent colour at depths other than 8 bits.
"""

import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from io import BytesIO
from typing import Any

from PIL import Image, ImageChops
from PIL.PngImagePlugin import PngImageFile

from .bitmap import as_rgba, white_of
from .patches import Disposal, Patch
from .reel import SIGNATURE, chunk
from .size_limits import check_frames, check_size

_DISPOSALS: tuple[Disposal, ...] = ("keep", "clear", "restore")
_MAX_PALETTE_BYTES = 768
_MAX_PROFILE_BYTES = 4 << 20
_PIECE_BYTES = 1 << 16
# What ffmpeg writes into a pipe, where it cannot go back and put in the number of frames.
_UNKNOWN_COUNT = 2**32 - 1


@dataclass(frozen=True)
class Png:
    size: tuple[int, int]
    info: dict[str, Any]  # its EXIF and its profile, under Pillow's names
    patches: list[Patch]  # none unless it is animated
    still: partial[Image.Image]


def read_png(data: bytes) -> Png:
    view = memoryview(data)
    width, height, layout = struct.unpack_from(">II5s", data, 16)
    check_size((width, height), "PNG")
    colors: dict[bytes, bytes] = {}
    controls: list[int] = []
    info: dict[str, Any] = {}
    promised = 0
    for name, start, end in _chunks(view):
        if name in (b"PLTE", b"tRNS") and end - start <= _MAX_PALETTE_BYTES:
            colors[name] = data[start - 8 : end + 4]
        elif name == b"eXIf":
            info["exif"] = data[start:end]
        elif name == b"iCCP":
            with suppress(zlib.error):
                packed = data[start:end].partition(b"\0")[2][1:]
                info["icc_profile"] = zlib.decompressobj().decompress(packed, _MAX_PROFILE_BYTES)
        elif name == b"acTL":
            (promised,) = struct.unpack_from(">I", data, start)
            check_frames(promised if promised != _UNKNOWN_COUNT else 0, (width, height))
        elif name == b"fcTL" and len(controls) < promised:
            controls.append(start)
            check_frames(len(controls), (width, height))
    is_cut_short = len(controls) < promised != _UNKNOWN_COUNT
    if is_cut_short or data[8:33] != chunk(b"IHDR", data[16:29]):
        raise ValueError("a frame is missing, or the header is damaged")
    color_chunks = colors.get(b"PLTE", b"") + colors.get(b"tRNS", b"")

    def opener(size: tuple[int, int], start: int, stop: int) -> partial[Image.Image]:
        header = chunk(b"IHDR", struct.pack(">II", *size) + layout)
        return partial(_opened, header + color_chunks, info, view[:stop], start)

    patches = []
    for start, stop in zip(controls, [*controls[1:], len(data)], strict=False):
        across, down, left, top, delay, per_s, disposal, blends = struct.unpack_from(
            ">4IHHBB", data, start + 4
        )
        if left + across > width or top + down > height:
            raise ValueError("a frame lies outside the canvas")
        box = (left, top, left + across, top + down)
        unpack = partial(_as_rgba, opener((across, down), start - 8, stop))
        delay_ms = 1000 * delay / (per_s or 100)
        patches.append(Patch(box, unpack, bool(blends), _DISPOSALS[disposal], delay_ms))
    return Png((width, height), info, patches, opener((width, height), 8, len(data)))


def _chunks(data: memoryview, at: int = len(SIGNATURE)) -> Iterator[tuple[bytes, int, int]]:
    """Yield each chunk's name, and where its body starts and ends."""
    while at + 8 <= len(data):
        length, name = struct.unpack_from(">I4s", data, at)
        if name == b"IEND":
            return
        yield name, at + 8, at + 8 + length
        at += 12 + length


def _opened(header: bytes, info: dict[str, Any], data: memoryview, at: int) -> Image.Image:
    image = _Pixels(header, data, at)
    bits = header[16]
    key = image.info.get("transparency")
    if key is not None and image.mode == "L" and bits < 8:
        image.info["transparency"] = (key & 2**bits - 1) * 255 // (2**bits - 1)
    image.info.update(info.items())
    if key is None or image.mode != "RGB" or bits != 16:
        image.load()
        return image
    # Pillow keeps each value's high byte. Told the other byte order, it keeps the low one.
    low = _Pixels(header, data, at)
    low.tile = [low.tile[0]._replace(args="RGB;16L")]
    low.info["transparency"] = tuple(value & 255 for value in key)
    image.info["transparency"] = tuple(value >> 8 for value in key)
    low_alpha = low.convert("RGBA").getchannel("A")
    del low
    rgba = image.convert("RGBA")
    rgba.putalpha(ImageChops.lighter(low_alpha, rgba.getchannel("A")))
    return rgba


class _Pixels(PngImageFile):
    """Reads a frame's packed rows where they lie, since a copy can be 32 MB."""

    def __init__(self, header: bytes, data: memoryview, at: int) -> None:
        super().__init__(BytesIO(SIGNATURE + header + chunk(b"IDAT", b"")))
        self._pieces = _packed_rows(data, at)

    def load_read(self, read_bytes: int) -> bytes:
        return next(self._pieces, b"")

    def load_end(self) -> None:
        for _ in self._pieces:  # the checksums of the rest
            pass


def _packed_rows(data: memoryview, at: int) -> Iterator[bytes]:
    for name, start, end in _chunks(data, at):
        if name in (b"IDAT", b"fdAT"):
            if zlib.crc32(data[start - 4 : end]) != struct.unpack_from(">I", data, end)[0]:
                raise ValueError("the pixels are damaged")
            for piece in range(start + 4 * (name == b"fdAT"), end, _PIECE_BYTES):
                yield bytes(data[piece : min(piece + _PIECE_BYTES, end)])


def _as_rgba(opened: partial[Image.Image]) -> Image.Image:
    image = opened()
    return as_rgba(image, white_of(image))
