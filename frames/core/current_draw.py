"""How much current a picture draws, well enough to rank pictures by it."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ...config.settings import Settings
from .color import luminance, over
from .content import Pixels
from .gamma import Gamma, to_light


def load(pixels: Pixels, settings: Settings) -> float:
    """Return the current that RGBA on black draws, as a number of LEDs at full light."""
    return float(column_loads(pixels, settings).sum())


def column_loads(pixels: Pixels, settings: Settings) -> NDArray[np.float32]:
    rgb = over(pixels, np.zeros(3, np.uint8))
    panel = settings.panel
    codes = luminance(rgb)[..., None] if panel.is_mono else rgb[..., list(panel.channels)]
    return np.asarray(_light(settings.refresh.gamma)[codes].sum(axis=(0, 2)))


@lru_cache(maxsize=4)
def _light(gamma: Gamma) -> NDArray[np.float32]:
    return to_light(np.arange(256) / 255, gamma).astype(np.float32)
