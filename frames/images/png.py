"""A PNG's chunks. Pillow gets only those that hold pixels, one frame at a time.

It would unpack text and profiles into memory, and refuse a good picture for a large or bad one.
"""

import struct
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from io import BytesIO

from PIL import Image
from PIL.PngImagePlugin import PngImageFile

from .bitmap import to_bitmap
from .exif import orientation
from .patches import Disposal, Patch
from .size_limits import check_frames, check_size

SIGNATURE = b"\x89PNG\r\n\x1a\n"
_DISPOSALS: tuple[Disposal, ...] = ("keep", "clear", "restore")
_MAX_PALETTE_BYTES = 768
# What ffmpeg writes into a pipe, where it cannot go back and put in the number of frames.
_UNKNOWN_COUNT = 2**32 - 1


@dataclass(frozen=True)
class Png:
    size: tuple[int, int]
    orientation: int
    patches: list[Patch]  # none unless it is animated
    still: partial[Image.Image]


def chunk(name: bytes, body: bytes) -> bytes:
    return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))


def read_png(data: bytes) -> Png:
    view = memoryview(data)
    width, height, layout = struct.unpack_from(">II5s", data, 16)
    check_size((width, height), "PNG")
    colors: dict[bytes, bytes] = {}
    controls: list[int] = []
    promised, turn = 0, 1
    for name, start, end in _chunks(view):
        if name in (b"PLTE", b"tRNS") and end - start <= _MAX_PALETTE_BYTES:
            colors[name] = data[start - 8 : end + 4]
        elif name == b"eXIf":
            turn = orientation(view[start:end])
        elif name == b"acTL":
            (promised,) = struct.unpack_from(">I", data, start)
            check_frames(promised if promised != _UNKNOWN_COUNT else 0, (width, height))
        elif name == b"fcTL" and len(controls) < promised:
            check_size((width, height), "APNG")
            controls.append(start)
            check_frames(len(controls), (width, height))
    is_cut_short = len(controls) < promised != _UNKNOWN_COUNT
    if is_cut_short or data[8:33] != chunk(b"IHDR", data[16:29]):
        raise ValueError("a frame is missing, or the header is damaged")
    color_chunks = colors.get(b"PLTE", b"") + colors.get(b"tRNS", b"")

    def opener(size: tuple[int, int], start: int, stop: int) -> partial[Image.Image]:
        header = chunk(b"IHDR", struct.pack(">II", *size) + layout)
        return partial(_opened, header, color_chunks, view[:stop], start)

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
    return Png((width, height), turn, patches, opener((width, height), 8, len(data)))


def _chunks(data: memoryview, at: int = len(SIGNATURE)) -> Iterator[tuple[bytes, int, int]]:
    """Each chunk's name, and where its body starts and ends."""
    while at + 8 <= len(data):
        length, name = struct.unpack_from(">I4s", data, at)
        if name == b"IEND":
            return
        yield name, at + 8, at + 8 + length
        at += 12 + length


def _opened(header: bytes, color_chunks: bytes, data: memoryview, at: int) -> Image.Image:
    file = BytesIO()
    file.write(SIGNATURE + header + color_chunks)
    for name, start, end in _chunks(data, at):
        if name in (b"IDAT", b"fdAT"):
            if zlib.crc32(data[start - 4 : end]) != struct.unpack_from(">I", data, end)[0]:
                raise ValueError("the pixels are damaged")
            body = data[start + 4 * (name == b"fdAT") : end]
            # Pillow does not read the checksum after pixels.
            file.writelines([struct.pack(">I4s", len(body), b"IDAT"), body, bytes(4)])
    file.write(chunk(b"IEND", b""))
    file.seek(0)
    image = PngImageFile(file)
    image.load()
    file.close()
    return image


def _as_rgba(opened: partial[Image.Image]) -> Image.Image:
    bitmap = to_bitmap(opened())
    if bitmap.white:
        return Image.fromarray(bitmap.read(0, 0, *bitmap.size))
    return bitmap.image if bitmap.image.mode == "RGBA" else bitmap.image.convert("RGBA")
