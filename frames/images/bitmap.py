"""A decoded image of any mode, read upright as RGBA, a part at a time to spare memory."""

from dataclasses import dataclass

import numpy as np
from PIL import Image
from PIL.ExifTags import Base as Tag

from ..core.color import opaque
from ..core.content import Pixels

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
        pixels = _deep_grey(part, self.white) if self.white else np.asarray(part.convert("RGBA"))
        pixels = pixels[:: -1 if flip_y else 1, :: -1 if flip_x else 1]
        return pixels.swapaxes(0, 1) if swap else pixels


def to_bitmap(image: Image.Image, orientation: int = 1) -> Bitmap:
    return Bitmap(image, _TURNS[orientation], _white(image))


def _white(image: Image.Image) -> float | None:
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


def _deep_grey(part: Image.Image, white: float) -> Pixels:
    values = np.asarray(part)
    grey = np.nan_to_num(values.astype(np.float32), copy=False)
    grey.clip(0, white, out=grey)
    grey *= 255 / white
    pixels = opaque(np.rint(grey, out=grey).astype(np.uint8)[..., None])
    if "transparency" in part.info:
        pixels[values == part.info["transparency"]] = 0
    return pixels
