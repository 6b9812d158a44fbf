"""Ordered dithering to the panel's few levels. Its pattern stands still while an image moves."""

from functools import lru_cache

import numpy as np

from ...config.settings import Settings
from ..core.color import luminance, opaque, over
from ..core.content import Pixels
from ..core.gamma import Gamma, to_light

_ORDER = np.zeros((1, 1), np.intp)
for _ in range(3):
    _ORDER = np.block([[4 * _ORDER, 4 * _ORDER + 2], [4 * _ORDER + 3, 4 * _ORDER + 1]])


def dithered(pixels: Pixels, settings: Settings) -> Pixels:
    """Dither RGBA so that each 8 x 8 area gives the right light.

    Half-transparent pixels become dim.
    """
    rgb = over(pixels, np.zeros(3, np.uint8))
    if settings.panel.is_mono:
        rgb = luminance(rgb)[..., None]
    y, x = np.ogrid[: rgb.shape[0], : rgb.shape[1]]
    order = _ORDER[y % len(_ORDER), x % len(_ORDER), None]
    result = opaque(_codes(settings.refresh.bits, settings.refresh.gamma)[order, rgb])
    result[pixels[..., 3] == 0] = 0
    return result


@lru_cache(maxsize=4)
def _codes(bits: int, gamma: Gamma) -> Pixels:
    """The code to send, by place in the pattern and by the code that is wanted."""
    wanted = to_light(np.arange(256) / 255, gamma) * (2**bits - 1)
    levels = np.unique(np.rint(wanted))
    nearest_code = np.abs(wanted - levels[:, None]).argmin(axis=1).astype(np.uint8)
    between_levels = np.interp(wanted, levels, np.arange(len(levels)))
    thresholds = (np.arange(_ORDER.size)[:, None] + 0.5) / _ORDER.size
    codes: Pixels = nearest_code[(between_levels + thresholds).astype(np.intp)]
    return codes
