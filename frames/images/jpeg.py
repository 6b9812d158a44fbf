"""A JPEG, decoded no larger than it needs to be. Of a phone's several pictures, the first."""

import struct
from contextlib import suppress
from io import BytesIO

from PIL import Image, JpegImagePlugin
from PIL.JpegImagePlugin import JpegImageFile

from .jpeg_means import block_means

# With several scans, libjpeg holds every coefficient, however small the draft: 6 bytes a pixel.
_MAX_PROGRESSIVE_PIXELS = 9_000_000
# A draft is not averaged in linear light, so it may only take away detail far finer than an LED.
_MIN_DRAFT_PIXELS = 1_000_000
_MAX_DRAFT_PIXELS = 2048 * 2048


def _read_metadata(image: JpegImageFile, marker: int) -> None:
    """Pillow would refuse a good picture for a segment of metadata that ends early."""
    with suppress(IndexError, struct.error):
        JpegImagePlugin.APP(image, marker)


for _marker in range(0xFFE0, 0xFFF0):
    JpegImagePlugin.MARKER[_marker] = ("APP", "", _read_metadata)  # type: ignore[assignment]


def read_jpeg(data: bytes, wanted: tuple[int, int]) -> Image.Image:
    image = JpegImageFile(BytesIO(data))
    # Pillow asks for two zeros after the name, and some cameras write 0 and 255.
    image.info["exif"] = next((body for _, body in image.applist if body.startswith(b"Exif")), b"")
    pixels = image.width * image.height
    if pixels > _MAX_PROGRESSIVE_PIXELS and _is_usual_progressive(image, data):
        means = block_means(data)
        means.info = image.info
        return means
    enough = min(max(_MIN_DRAFT_PIXELS, 4 * wanted[0] * wanted[1]), _MAX_DRAFT_PIXELS)
    scale = next((n for n in (1, 2, 4) if pixels <= enough * n * n), 8)
    image.draft(None, (max(1, image.width // scale), max(1, image.height // scale)))
    return image


def _is_usual_progressive(image: JpegImageFile, data: bytes) -> bool:
    """Huffman-coded, and grey or YCbCr."""
    frame = struct.pack(">HHBHH", 0xFFC2, 8 + 3 * image.layers, 8, image.height, image.width)
    names = bytes(layer[0] for layer in image.layer)
    ycbcr = image.layers == 3 and names != b"RGB" and image.info.get("adobe_transform") != 0
    return "progressive" in image.info and frame in data and (ycbcr or image.layers == 1)
