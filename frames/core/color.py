"""Colours as users write them, and sRGB to and from linear light."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from PIL import ImageColor
from pydantic import AfterValidator, Field

from ...config.settings import Settings
from .content import Pixels

Linear = NDArray[np.float32]

_CODES = np.arange(256) / 255
_LINEAR = np.where(_CODES <= 0.04045, _CODES / 12.92, ((_CODES + 0.055) / 1.055) ** 2.4)
_STEPS = 2**16 - 1
_TO_LINEAR = _LINEAR.astype(np.float32)
_TO_SRGB = np.rint(np.interp(np.arange(_STEPS + 1) / _STEPS, _LINEAR, range(256))).astype(np.uint8)
_REC709_WEIGHTS = np.array([0.2126, 0.7152, 0.0722], np.float32)


def to_linear(pixels: Pixels) -> Linear:
    return _TO_LINEAR.take(pixels)


def to_srgb(light: Linear) -> Pixels:
    steps: NDArray[np.intp] = (light.clip(0, 1) * _STEPS + 0.5).astype(np.intp)
    return _TO_SRGB.take(steps)


def luminance(rgb: Pixels) -> Pixels:
    """The grey that looks as bright, without the channel axis. A grey stays as it is."""
    return to_srgb((to_linear(rgb[..., :3]) * _REC709_WEIGHTS).sum(axis=-1))


def over(top: Pixels, below: Pixels, opacity: float = 1.0) -> Pixels:
    """RGBA laid on opaque RGB, mixed as a browser mixes it."""
    alpha = top[..., 3:]
    if opacity == 1 and alpha.min(initial=255) == 255:
        return top[..., :3]
    share = alpha * np.float32(opacity / 255)
    return (top[..., :3] * share + below * (1 - share) + 0.5).astype(np.uint8)


def opaque(rgb: Pixels) -> Pixels:
    rgba = np.full((*rgb.shape[:2], 4), 255, np.uint8)
    rgba[..., :3] = rgb
    return rgba


def to_rgba(color: str) -> tuple[int, int, int, int]:
    try:
        red, green, blue, *alpha = (
            max(0, min(part, 255)) for part in ImageColor.getrgb(color.strip())
        )
    except ValueError:
        raise ValueError("is not a colour. Use a name such as orange, or #ff8000") from None
    return red, green, blue, alpha[0] if alpha else 255


def ink(color: str, settings: Settings) -> str:
    """The colour to draw in on a dark ground. By luminance, red would be dim on a mono panel."""
    *rgb, alpha = to_rgba(color)
    return "#" + f"{max(rgb):02x}" * 3 + f"{alpha:02x}" if settings.panel.color == "mono" else color


def _checked(color: str) -> str:
    to_rgba(color)
    return color


Color = Annotated[str, Field(max_length=64, examples=["#ff8000"]), AfterValidator(_checked)]
