"""A decoded image of any mode, read upright as RGBA in sRGB, a part at a time to spare memory."""

from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO

import numpy as np
from PIL import Image
from PIL.ExifTags import Base as Tag

from ..core.srgb import Pixels
from .profile import ToSrgb, to_srgb_from

# To stand each EXIF orientation upright: flip left to right, flip top to bottom, swap the axes.
_TURNS = {
    1: (False, False, False),
    2: (True, False, False),
    3: (True, True, False),
    4: (False, True, False),
    5: (False, False, True),
    6: (False, True, True),
    7: (True, True, True),
    8: (True, False, True),
}


@dataclass(frozen=True)
class Bitmap:
    image: Image.Image
    turn: tuple[bool, bool, bool]
    white: float | None  # for a grey of more than 8 bits
    to_srgb: ToSrgb | None
    invert: bool = False

    @property
    def size(self) -> tuple[int, int]:
        width, height = self.image.size
        return (height, width) if self.turn[2] else (width, height)

    def read(self, left: int, top: int, right: int, bottom: int) -> Pixels:
        flip_x, flip_y, swap = self.turn
        width, height = self.image.size
        if swap:
            left, top, right, bottom = top, left, bottom, right
        if flip_x:
            left, right = width - right, width - left
        if flip_y:
            top, bottom = height - bottom, height - top
        part = self.image.crop((left, top, right, bottom))
        rgba = as_rgba(part, self.white)
        pixels = np.array(rgba)
        if self.to_srgb:
            pixels[..., :3] = self.to_srgb(part if part.mode == "CMYK" else rgba.convert("RGB"))
        if self.invert:
            pixels[..., :3] ^= 255
        pixels = pixels[:: -1 if flip_y else 1, :: -1 if flip_x else 1]
        return pixels.swapaxes(0, 1) if swap else pixels


def to_bitmap(image: Image.Image) -> Bitmap:
    icc = image.info.get("icc_profile")
    to_srgb = to_srgb_from(icc, image.mode) if icc and isinstance(icc, bytes) else None
    return Bitmap(image, _turn(image), white_of(image), to_srgb)


class _Endless(BytesIO):
    """A file that never ends.

    At a tag that points past the end, Pillow would give up on all that follow it.
    """

    def read(self, size: int | None = -1, /) -> bytes:
        return super().read(size).ljust(size if size and size < 1 << 16 else 0, b"\0")


def _turn(image: Image.Image) -> tuple[bool, bool, bool]:
    # Damaged EXIF is common, and the picture is still good. Pillow raises any type for it.
    with suppress(Exception):
        exif = image.info["exif"]
        tags = Image.Exif()
        tags.load_from_fp(_Endless(exif[6:] if exif.startswith(b"Exif") else exif))
        return _TURNS[tags[Tag.Orientation]]
    return _TURNS[1]


def white_of(image: Image.Image) -> float | None:
    if image.mode.startswith("I;16"):
        twelve_bits = getattr(image, "tag_v2", {}).get(Tag.BitsPerSample) == (12,)
        return 2**12 - 1 if twelve_bits else 2**16 - 1
    if image.mode == "I" and image.format != "TIFF":
        return 2**16 - 1
    if image.mode not in ("I", "F"):
        return None
    # Floats and 32-bit numbers state no range, so take the usual one that holds them.
    peak = float(np.max(image.getextrema()))
    if image.mode == "F" and not peak >= 2:
        return 1
    return next((white for white in (2**8 - 1, 2**16 - 1) if peak <= white), 2**31 - 1)


def as_rgba(part: Image.Image, white: float | None) -> Image.Image:
    if not white:
        return part if part.mode == "RGBA" else part.convert("RGBA")
    values = np.asarray(part)
    grey = np.nan_to_num(values.astype(np.float32), copy=False)
    grey.clip(0, white, out=grey)
    grey *= 255 / white
    pixels = np.full((*grey.shape, 4), 255, np.uint8)
    pixels[..., :3] = np.rint(grey, out=grey)[..., None]
    if "transparency" in part.info:
        pixels[values == part.info["transparency"]] = 0
    return Image.fromarray(pixels)
