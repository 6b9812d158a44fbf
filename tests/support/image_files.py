"""Image files for tests, and the pictures that they become."""

import struct
import zlib
from io import BytesIO

import numpy as np
from PIL import Image

from tlcmatrix.config.settings import Settings
from tlcmatrix.frames.core.color import over
from tlcmatrix.frames.core.content import Moment, Stage
from tlcmatrix.frames.kinds.image import ImageSpec

# Black, white, red, blue.
GIF_PALETTE = bytes([0, 0, 0, 255, 255, 255, 255, 0, 0, 0, 0, 255])


def stage(width=32, height=8, **tables):
    return Stage(width, height, Settings.model_validate(tables))


def saved(image, format="PNG", **options):
    if not isinstance(image, Image.Image):
        image = Image.fromarray(np.asarray(image, np.uint8))
    file = BytesIO()
    image.save(file, format, **options)
    return file.getvalue()


def animated(frames, format, **options):
    first, *rest = (Image.fromarray(np.asarray(frame, np.uint8)) for frame in frames)
    return saved(first, format, save_all=True, append_images=rest, **options)


def noise(*shape, seed=0):
    return np.random.default_rng(seed).integers(0, 256, shape, np.uint8)


def built(data, width=32, height=8, **options):
    return ImageSpec(data=data, **options).build(stage(width, height))


def at(content, elapsed_s=0):
    """RGB on black."""
    return over(content.picture(Moment(elapsed_s, 0)), np.zeros(3, np.uint8))


def shown(data, width=32, height=8, **options):
    return at(built(data, width, height, **options))


def delays_ms(content):
    delays, elapsed_s = [], 0
    while elapsed_s < content.cycle_s - 1e-4:
        holds_s = content.holds_s(Moment(elapsed_s, 0))
        delays.append(round(holds_s * 1000, 3))
        elapsed_s += holds_s
    return delays


def gif_frame(indices, left=0, top=0, delay_ms=None, disposal=0, transparent=None):
    """One frame exactly as given. Pillow's writer would merge and crop frames."""
    image = Image.fromarray(np.asarray(indices, np.uint8))
    whole = saved(image, "GIF", optimize=False, interlace=False)
    codes = whole[whole.index(b",", 13 + (6 << (whole[10] & 7))) + 10 : -1]
    control = b""
    if (delay_ms, disposal, transparent) != (None, 0, None):
        flags = disposal << 2 | (transparent is not None)
        control = b"!\xf9\4" + struct.pack("<BHBx", flags, (delay_ms or 0) // 10, transparent or 0)
    return control + b"," + struct.pack("<4HB", left, top, *image.size, 0) + codes


def gif(width, height, frames, background=0):
    screen = struct.pack("<HHBBB", width, height, 0x81, background, 0)
    return b"GIF89a" + screen + GIF_PALETTE + b"".join(frames) + b";"


def png_chunk(name, body):
    return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))


def png(width, height, bits, color_type, rows, extra=b""):
    """For the layouts that Pillow cannot write, and for headers that promise too much."""
    header = struct.pack(">II5B", width, height, bits, color_type, 0, 0, 0)
    pixels = zlib.compress(b"".join(b"\0" + row for row in rows))
    chunks = png_chunk(b"IHDR", header) + extra + png_chunk(b"IDAT", pixels)
    return b"\x89PNG\r\n\x1a\n" + chunks + png_chunk(b"IEND", b"")
