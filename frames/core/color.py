"""Colours as users write them, and how they mix."""

import re
from typing import Annotated

import numpy as np
from PIL import ImageColor
from pydantic import AfterValidator, BeforeValidator, Field

from ...config.settings import Settings
from .srgb import Pixels, to_linear, to_srgb

_REC709_WEIGHTS = np.array([0.2126, 0.7152, 0.0722], np.float32)


def luminance(rgb: Pixels) -> Pixels:
    """The grey that looks as bright, without the channel axis. A grey stays as it is."""
    return to_srgb((to_linear(rgb[..., :3]) * _REC709_WEIGHTS).sum(axis=-1))


def over(top: Pixels, below: Pixels, opacity: float = 1.0) -> Pixels:
    """Lay RGBA on opaque RGB, mixed as a browser mixes it."""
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
    return "#" + f"{max(rgb):02x}" * 3 + f"{alpha:02x}" if settings.panel.is_mono else color


def _checked(color: str) -> str:
    to_rgba(color)
    return color


def _as_hex(color: object) -> object:
    """Read `ff0000`, `[255, 0, 0]`, and `255,0,0`, which is how a list arrives in a query."""
    if isinstance(color, list | tuple) and len(color) <= 4:
        color = ",".join(map(str, color))
    if not isinstance(color, str):
        return color
    if re.fullmatch(r"([0-9]{1,3},){3,4}", (listed := color.strip("[]() ").replace(" ", "")) + ","):
        if max(parts := list(map(int, listed.split(",")))) > 255:
            raise ValueError("has a part over 255. Give red, green and blue from 0 to 255")
        return "#" + bytes(parts).hex()
    is_bare_hex = re.fullmatch(r"[0-9a-f]{6}([0-9a-f]{2})?|(?=.*[0-9])[0-9a-f]{3}", color, re.I)
    return f"#{color}" if is_bare_hex else color


Color = Annotated[
    str,
    Field(max_length=64, examples=["#ff8000"]),
    BeforeValidator(_as_hex),
    AfterValidator(_checked),
]
