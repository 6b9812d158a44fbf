"""A JPEG, decoded no larger than it needs to be. Of a phone's several pictures, the first."""

import re
import struct
from io import BytesIO

from PIL.JpegImagePlugin import JpegImageFile

from .bitmap import Bitmap, to_bitmap
from .exif import orientation
from .jpeg_means import block_means
from .size_limits import MAX_MEGAPIXELS, check_size

_MARKER = re.compile(rb"\xff[\xc0-\xcf\xda-\xfe]")
_SCAN, _JFIF, _EXIF, _ADOBE = 0xDA, 0xE0, 0xE1, 0xEE
_MAX_SEGMENTS = 4096
_MAX_SCANS = 100  # encoders write about ten, and each is a pass over the whole picture
# A draft is not averaged in linear light, so it may only take away detail far finer than an LED.
_MIN_DRAFT_PIXELS = 1_000_000
_MAX_DRAFT_PIXELS = 2048 * 2048


def read_jpeg(data: bytes, wanted: tuple[int, int]) -> Bitmap:
    header, scan_at, turn = _header(data)
    with BytesIO() as file:
        file.writelines([header, memoryview(data)[scan_at:]])
        file.seek(0)
        image = JpegImageFile(file)
        check_size(image.size, "JPEG")
        channels_in_scan = data[scan_at + 4]
        if image.info.get("progressive") or channels_in_scan < image.layers:
            # With several scans, libjpeg holds every coefficient, however small the draft.
            large = image.width * image.height > MAX_MEGAPIXELS["multi-scan JPEG"] * 1_000_000
            if large and _is_usual_progressive(image, header):
                check_size(image.size, "progressive JPEG")
                return to_bitmap(block_means(file.getvalue()), turn)
            check_size(image.size, "multi-scan JPEG")
            if data.count(b"\xff\xda", scan_at, data.find(b"\xff\xd9", scan_at)) > _MAX_SCANS:
                raise ValueError("too many scans")
        enough = min(max(_MIN_DRAFT_PIXELS, 4 * wanted[0] * wanted[1]), _MAX_DRAFT_PIXELS)
        scale = next((n for n in (1, 2, 4) if image.width * image.height <= enough * n * n), 8)
        image.draft(None, (max(1, image.width // scale), max(1, image.height // scale)))
        image.load()
    return to_bitmap(image, turn)


def _is_usual_progressive(image: JpegImageFile, header: bytes) -> bool:
    """Huffman-coded, and grey or YCbCr."""
    frame = struct.pack(">HHBHH", 0xFFC2, 8 + 3 * image.layers, 8, image.height, image.width)
    names = bytes(layer[0] for layer in image.layer)
    ycbcr = image.layers == 3 and names != b"RGB" and image.info.get("adobe_transform") != 0
    return frame in header and (ycbcr or image.layers == 1)


def _header(data: bytes) -> tuple[bytes, int, int]:
    """The segments that decoding needs, where the first scan starts, and the orientation.

    The metadata is left out: Pillow would load it all, and fail on a damaged part.
    """
    kept, at, turn = [data[:2]], 2, 1
    for _ in range(_MAX_SEGMENTS):
        if not (found := _MARKER.search(data, at)):
            break
        marker, length = struct.unpack_from(">xBH", data, found.start())
        if marker == _SCAN:
            return b"".join(kept), found.start(), turn
        at = found.end() + length
        segment = data[found.start() : at]
        if marker == _EXIF and segment[4:8] == b"Exif" and turn == 1:
            turn = orientation(segment[4:])
        elif marker < _JFIF:
            kept.append(segment)
        elif marker in (_JFIF, _ADOBE) and segment[4:8] in (b"JFIF", b"Adob"):
            # Their first bytes name the colour space; a thumbnail may follow.
            kept.append(struct.pack(">BBH14s", 0xFF, marker, 16, segment[4:]))
    raise ValueError("no scan")
