"""Image files for tests, and the pictures that they become."""

import struct
import subprocess
import zlib
from io import BytesIO

import numpy as np
import pytest
from needs import needs_command
from PIL import Image

from tlcmatrix.config.settings import Settings
from tlcmatrix.daemon.decoder.decoder import decoding_apart
from tlcmatrix.frames.core.color import over
from tlcmatrix.frames.core.content import Moment, Stage
from tlcmatrix.frames.kinds.image import ImageSpec

# Black, white, red, blue.
GIF_PALETTE = bytes([0, 0, 0, 255, 255, 255, 255, 0, 0, 0, 0, 255])
LOOP_BLOCK = b"!\xff\x0bNETSCAPE2.0\3\1\0\0\0"


@pytest.fixture(autouse=True, scope="module")
def apart():
    """A module that imports this has its images decoded as the daemon's are."""
    with decoding_apart():
        yield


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


def heic(png_or_jpeg, folder):
    source = folder / ("in.png" if png_or_jpeg.startswith(b"\x89") else "in.jpg")
    source.write_bytes(png_or_jpeg)
    command = [needs_command("heif-enc", "libheif-examples"), "-q95", source, "-o", "out.heic"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return (folder / "out.heic").read_bytes()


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


def decoder_pid(parent_pid):
    """None while there is no decoder."""
    command = ["pgrep", "-P", str(parent_pid), "-f", "daemon.decoder"]
    found = subprocess.run(command, capture_output=True).stdout
    return int(found) if found else None


def plain(size, format, mode="RGB", **options):
    return saved(Image.new("RGB", size, "red").convert(mode), format, **options)


# The sizes that docs/images.md promises for a Pi Zero.
LARGEST = {
    "JPEG": lambda: plain((16320, 12240), "JPEG"),
    "JPEG of noise": lambda: saved(noise(6144, 8160, 3), "JPEG", quality=70),
    "progressive JPEG": lambda: plain((9216, 6912), "JPEG", progressive=True, subsampling=0),
    "progressive CMYK JPEG": lambda: plain((3000, 3000), "JPEG", "CMYK", progressive=True),
    "PNG": lambda: plain((5000, 5000), "PNG", "RGBA", compress_level=1),
    "BMP": lambda: plain((5000, 5000), "BMP", "P"),
    "PPM": lambda: plain((3000, 3000), "PPM"),
    "TIFF": lambda: plain((3500, 2000), "TIFF", compression="tiff_lzw", strip_size=2**30),
    "WebP": lambda: plain((2500, 2000), "WEBP", lossless=True, method=0),
    "WebP of noise": lambda: saved(noise(2000, 2500, 4), "WEBP", lossless=True, method=0),
    "APNG of noise": lambda: animated(noise(2, 2000, 2500, 3), "PNG", compress_level=1),
    "GIF": lambda: gif(2500, 2000, [gif_frame(np.full((2000, 2500), 2), 0, 0, 20, 3, 0)] * 3),
}
