"""An image file to its frames. Only the formats named here reach Pillow, each its own reader."""

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from importlib import import_module
from importlib.util import find_spec
from io import BytesIO
from typing import Any, NamedTuple

import numpy as np
from PIL import Image
from PIL.IcoImagePlugin import IcoFile
from PIL.PpmImagePlugin import PpmImageFile
from PIL.WebPImagePlugin import WebPImageFile

from ...config.errors import UserError
from .bitmap import Bitmap, to_bitmap
from .bmp import read_bmp
from .fit import fitted
from .gif import read_gif
from .job import Frame, Job
from .jpeg import read_jpeg
from .patches import layered
from .png import read_png
from .reel import SIGNATURE
from .size_limits import check_frames, check_size
from .sniff import image_format
from .svg import read_svg
from .tiff import read_tiff

try:
    from PIL import AvifImagePlugin
except ImportError:  # Debian's Pillow, 11.1
    AvifImagePlugin = None  # type: ignore[assignment]
try:
    heif: Any = import_module("pi_heif" if find_spec("pi_heif") else "pillow_heif")
except ImportError:
    heif = None
try:
    import resvg_py
except ImportError:
    resvg_py = None  # type: ignore[assignment]

# The cap on memory is the guard, and each thread's stack would count towards it.
Image.MAX_IMAGE_PIXELS = None
if AvifImagePlugin:
    AvifImagePlugin.DEFAULT_MAX_THREADS = 1
if heif:
    heif.options.DECODE_THREADS = 0

# A longer animation is sampled, so that a Pi does not spend minutes on it.
_MAX_SAMPLES = 30_000_000


class _Opened(NamedTuple):
    """Each frame lasts until the next is asked for."""

    frame_count: int
    frames: Iterator[tuple[Bitmap, float]]  # with the file's delay, in milliseconds


def decode(file: BytesIO, job: Job) -> Generator[Frame, None, None]:
    """Whatever goes wrong, but for a lack of memory, becomes a `UserError`."""
    name = image_format(file.getvalue())
    try:
        count, frames = _READERS[name](file, job)
        file.close()  # the reader has what it needs, and the rest needs the room
        check_frames(count, (job.width, job.height))
        for bitmap, delay_ms in frames:
            bitmap = replace(bitmap, invert=job.invert)
            pixels = fitted(bitmap, job.width, job.height, job.fit, _MAX_SAMPLES // count)
            yield Frame(pixels, delay_ms, bitmap.size)
    except (UserError, MemoryError):
        raise
    except Exception as error:  # Pillow's readers raise nearly every type for a damaged file
        if str(error).startswith("Unsupported BMP"):
            raise UserError(f"{error}: this variant cannot be read. Save it as PNG.") from error
        if name == "AVIF" and (cause := _avif_cause(error)):
            raise UserError(f"{cause} Convert it to GIF, WebP or PNG.") from error
        raise UserError(
            f"The {name} is damaged, cut short, or of a variant that cannot be read. "
            "Save it again, and send the whole file."
        ) from error


def _avif_cause(error: Exception) -> str | None:
    """Say why libavif refused a file, unless it is only cut short.

    Many whole files break a rule that libavif holds to and browsers do not.
    """
    _, colon, reason = str(error).partition(": ")
    if "out of memory" in reason.lower():
        raise MemoryError
    if not colon or "truncated" in reason.lower():
        return None
    return (
        f"The AVIF library refuses this file ({reason[:80]}). It is damaged, or breaks a rule of "
        "the format that browsers let pass."
    )


def _still(image: Image.Image, kind: str) -> _Opened:
    check_size(image.size, kind)
    image.load()
    return _Opened(1, iter([(to_bitmap(image), 0)]))


def _each(count: int, frames: Iterator[tuple[Image.Image, float]]) -> _Opened:
    return _Opened(count, ((to_bitmap(image), delay_ms) for image, delay_ms in frames))


def _png(file: BytesIO, job: Job) -> _Opened:
    png = read_png(file.getvalue())
    if png.patches:
        return _each(len(png.patches), layered(png.size, png.patches, png.info))
    return _still(png.still(), "PNG")


def _gif(file: BytesIO, job: Job) -> _Opened:
    size, patches, is_tiled = read_gif(file.getvalue())
    frames = layered(size, patches, {})
    if is_tiled:
        *_, (whole, _) = frames
        return _still(whole, "GIF")
    return _each(len(patches), frames)


def _played(image: "WebPImageFile | AvifImagePlugin.AvifImageFile") -> _Opened:
    check_frames(image.n_frames, image.size)

    def frames() -> Iterator[tuple[Image.Image, float]]:
        for index in range(image.n_frames):
            image.seek(index)
            image.load()
            yield image, image.info["duration"]

    return _each(image.n_frames, frames())


def _webp(file: BytesIO, job: Job) -> _Opened:
    # Pillow makes two copies, even of what follows the file's stated end.
    file.truncate(8 + int.from_bytes(file.getvalue()[4:8], "little"))
    return _played(WebPImageFile(file))


def _avif(file: BytesIO, job: Job) -> _Opened:
    if not (AvifImagePlugin and AvifImagePlugin.SUPPORTED):
        raise UserError("This Pillow was built without AVIF. Convert the image to PNG or JPEG.")
    return _played(AvifImagePlugin.AvifImageFile(file))


def _heic(file: BytesIO, job: Job) -> _Opened:
    if not heif:
        raise _needs_extra("a HEIC image")
    return _still(heif.HeifImageFile(file), "HEIC")


def _svg(file: BytesIO, job: Job) -> _Opened:
    if not resvg_py:
        raise _needs_extra("an SVG drawing")
    return _still(read_svg(file.getvalue(), job, resvg_py.svg_to_bytes), "SVG")


def _needs_extra(what: str) -> UserError:
    return UserError(
        f"This is {what}, which needs the extra `formats`. Install it where the daemon runs, with "
        "pip install 'tlcmatrix[formats]', or convert the file to PNG. Debian has no such package."
    )


def _ppm(file: BytesIO, job: Job) -> _Opened:
    image = PpmImageFile(file)
    decoder, _, offset, arguments = image.tile[0]
    if decoder != "ppm" or not isinstance(arguments, tuple):
        return _still(image, "PPM")
    # Pillow scales depths other than 8 bits a pixel at a time, which takes minutes on a Pi.
    white = arguments[-1]
    shape = (image.height, image.width, len(image.getbands()))
    values = np.frombuffer(
        file.getvalue(), ">u2" if white > 255 else "u1", math.prod(shape), offset
    )
    codes = np.rint(np.arange(2**16).clip(0, white) * (255 / white)).astype(np.uint8)
    return _still(
        Image.fromarray(codes[values.reshape(shape[:2] if shape[2] == 1 else shape)]), "PPM"
    )


def _ico(file: BytesIO, job: Job) -> _Opened:
    """The icon that was drawn for the stage's shorter side, else the largest."""
    icons = IcoFile(file)
    wanted = (job.width, job.height)
    best = max(
        icons.entry,
        key=lambda e: (e.dim == wanted, max(e.dim) == min(wanted), e.square, e.color_depth),
    )
    if file.getvalue().startswith(SIGNATURE, best.offset):
        return _still(read_png(file.getvalue()[best.offset :]).still(), "ICO")
    return _still(icons.frame(icons.entry.index(best)), "ICO")


_READERS: dict[str, Callable[[BytesIO, Job], _Opened]] = {
    "PNG": _png,
    "JPEG": lambda file, job: _still(read_jpeg(file.getvalue(), (job.width, job.height)), "JPEG"),
    "GIF": _gif,
    "WebP": _webp,
    "AVIF": _avif,
    "HEIC": _heic,
    "SVG": _svg,
    "BMP": lambda file, job: _still(read_bmp(file.getvalue()), "BMP"),
    "PPM": _ppm,
    "TIFF": lambda file, job: _still(read_tiff(file.getvalue()), "TIFF"),
    "ICO": _ico,
}
