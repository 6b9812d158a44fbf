"""An image file to its frames. Only the formats named here reach Pillow, each its own reader."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from io import BytesIO

import numpy as np
from PIL import Image
from PIL.BmpImagePlugin import BmpImageFile, DibImageFile
from PIL.IcoImagePlugin import IcoFile
from PIL.PpmImagePlugin import PpmImageFile
from PIL.TiffImagePlugin import TILELENGTH, TILEWIDTH, TiffImageFile
from PIL.WebPImagePlugin import WebPImageFile

from ...config.errors import TooLarge, UserError
from .bitmap import Bitmap, to_bitmap
from .exif import check_tags, orientation
from .gif import read_gif
from .jpeg import read_jpeg
from .patches import Patch, layered
from .png import SIGNATURE, read_png
from .size_limits import check_frames, check_size
from .sniff import image_format

Size = tuple[int, int]


@dataclass(frozen=True)
class Decoded:
    """A file whose header is within the limits. Each frame lasts until the next is asked for."""

    count: int
    frames: Iterator[tuple[Bitmap, float]]  # with the file's delay, in milliseconds


@contextmanager
def decoding(data: bytes, wanted: Size) -> Iterator[Decoded]:
    """Open a file. Whatever goes wrong while its frames are read becomes a `UserError`."""
    name = image_format(data)
    try:
        yield _READERS[name](data, wanted)
    except UserError:
        raise
    except (MemoryError, Image.DecompressionBombError) as error:
        raise TooLarge(f"The {name} needs more memory than there is. Scale it down.") from error
    except Exception as error:  # Pillow's readers raise nearly every type for a damaged file
        raise UserError(
            f"The {name} is damaged, cut short, or of a variant that cannot be read. "
            "Save it again, and send the whole file."
        ) from error


def _single(bitmap: Bitmap) -> Decoded:
    return Decoded(1, iter([(bitmap, 0)]))


def _loaded(image: Image.Image, kind: str) -> Decoded:
    check_size(image.size, kind)
    image.load()
    return _single(to_bitmap(image))


def _patched(size: Size, patches: list[Patch], turn: int = 1) -> Decoded:
    frames = ((to_bitmap(image, turn), delay_ms) for image, delay_ms in layered(size, patches))
    return Decoded(len(patches), frames)


def _png(data: bytes, wanted: Size) -> Decoded:
    png = read_png(data)
    if png.patches:
        return _patched(png.size, png.patches, png.orientation)
    return _single(to_bitmap(png.still(), png.orientation))


def _webp(data: bytes, wanted: Size) -> Decoded:
    image = WebPImageFile(BytesIO(data))
    check_size(image.size, "WebP")
    check_frames(image.n_frames, image.size)
    turn = orientation(image.info.get("exif", b""))

    def frames() -> Iterator[tuple[Bitmap, float]]:
        for index in range(image.n_frames):
            image.seek(index)
            image.load()
            yield to_bitmap(image, turn), image.info["duration"]

    return Decoded(image.n_frames, frames())


def _ppm(data: bytes, wanted: Size) -> Decoded:
    image = PpmImageFile(BytesIO(data))
    check_size(image.size, "PPM")
    decoder, _, offset, arguments = image.tile[0]
    if decoder != "ppm" or not isinstance(arguments, tuple):
        return _loaded(image, "PPM")
    # Pillow scales depths other than 8 bits a pixel at a time, which takes minutes on a Pi.
    white = arguments[-1]
    shape = (image.height, image.width, len(image.getbands()))
    values = np.frombuffer(data, ">u2" if white > 255 else "u1", math.prod(shape), offset)
    codes = np.rint(np.arange(2**16).clip(0, white) * (255 / white)).astype(np.uint8)
    pixels = codes[values.reshape(shape if shape[2] > 1 else shape[:2])]
    return _single(to_bitmap(Image.fromarray(pixels)))


def _tiff(data: bytes, wanted: Size) -> Decoded:
    """The first page. Pillow stands a TIFF upright by itself."""
    check_tags(data)
    image = TiffImageFile(BytesIO(data))
    # A tile is unpacked whole, even one that is larger than the picture.
    check_size((image.tag_v2.get(TILEWIDTH, 1), image.tag_v2.get(TILELENGTH, 1)), "TIFF")
    return _loaded(image, "TIFF")


def _ico(data: bytes, wanted: Size) -> Decoded:
    """The icon that was drawn for the stage's shorter side, else the largest."""
    icons = IcoFile(BytesIO(data))
    best = max(
        icons.entry,
        key=lambda e: (e.dim == wanted, max(e.dim) == min(wanted), e.square, e.color_depth),
    )
    # The directory's sizes need not be true.
    inner = data[best.offset :]
    if inner.startswith(SIGNATURE):
        png = read_png(inner)
        check_size(png.size, "ICO")
        return _single(to_bitmap(png.still()))
    check_size(DibImageFile(BytesIO(inner)).size, "ICO")
    return _loaded(icons.frame(icons.entry.index(best)), "ICO")


_READERS: dict[str, Callable[[bytes, Size], Decoded]] = {
    "PNG": _png,
    "JPEG": lambda data, wanted: _single(read_jpeg(data, wanted)),
    "GIF": lambda data, wanted: _patched(*read_gif(data)),
    "WebP": _webp,
    "BMP": lambda data, wanted: _loaded(BmpImageFile(BytesIO(data)), "BMP"),
    "PPM": _ppm,
    "TIFF": _tiff,
    "ICO": _ico,
}
