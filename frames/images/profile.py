"""An image's ICC profile, as a way from its colours to sRGB."""

from collections.abc import Callable
from functools import lru_cache
from io import BytesIO

import numpy as np
from PIL import Image, ImageCms

# Takes a part of the image, in the mode that the profile describes, and gives RGB.
ToSrgb = Callable[[Image.Image], Image.Image]

_GREY_MODES = ("1", "L", "LA", "I", "F")
_SRGB = ImageCms.createProfile("sRGB")
_GREYS = Image.frombytes("L", (256, 1), bytes(range(256)))
_LATTICE = Image.fromarray((np.indices((18, 18, 18)).reshape(3, 1, -1).T * 15).astype(np.uint8))
# The many profiles called sRGB round differently. None may move a pixel of pixel art.
_SAME_WITHIN_CODES = 2


@lru_cache(maxsize=1)  # every frame of an animation asks
def to_srgb_from(icc: bytes, image_mode: str) -> ToSrgb | None:
    """Return the conversion from an ICC profile to sRGB, or None if none is needed.

    As in a browser, a damaged profile, or one for other channels, is ignored.
    """
    try:
        profile = ImageCms.ImageCmsProfile(BytesIO(icc))
        space = profile.profile.xcolor_space.strip()
        if space == "CMYK" == image_mode:
            return _transform(profile, "CMYK").apply
        if space == "GRAY" and image_mode.partition(";")[0] in _GREY_MODES:
            # The shortcut that lcms takes for 8 bits is far out in the dark greys.
            greys = _transform(profile, "L", ImageCms.Flags.NOOPTIMIZE).apply(_GREYS).getchannel(1)
            table = list(greys.tobytes())
            return None if _is_same(greys, _GREYS) else lambda part: part.point(table * 3)
        if space == "RGB" and image_mode not in ("CMYK", "LAB"):
            transform = _transform(profile, "RGB")
            return None if _is_same(transform.apply(_LATTICE), _LATTICE) else transform.apply
    except (OSError, ValueError, ImageCms.PyCMSError):
        pass
    return None


def _transform(
    profile: ImageCms.ImageCmsProfile, mode: str, flags: ImageCms.Flags = ImageCms.Flags.NONE
) -> ImageCms.ImageCmsTransform:
    # A printer's black is a dark grey, which would glow.
    flags |= ImageCms.Flags.BLACKPOINTCOMPENSATION
    intent = ImageCms.Intent.RELATIVE_COLORIMETRIC
    return ImageCms.buildTransform(profile, _SRGB, mode, "RGB", intent, flags)


def _is_same(one: Image.Image, other: Image.Image) -> bool:
    return bool(np.abs(np.asarray(one, int) - np.asarray(other, int)).max() <= _SAME_WITHIN_CODES)
