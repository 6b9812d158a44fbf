"""sRGB to and from linear light. It needs only numpy, so the image decoder starts quickly."""

import numpy as np
from numpy.typing import NDArray

# sRGB bytes by [y, x, channel]. A picture has three channels; content adds straight alpha.
Pixels = NDArray[np.uint8]
Linear = NDArray[np.float32]

_CODES = np.arange(256) / 255
_LINEAR = np.where(_CODES <= 0.04045, _CODES / 12.92, ((_CODES + 0.055) / 1.055) ** 2.4)
_STEPS = 2**16 - 1
_TO_LINEAR = _LINEAR.astype(np.float32)
_TO_SRGB = np.rint(np.interp(np.arange(_STEPS + 1) / _STEPS, _LINEAR, range(256))).astype(np.uint8)


def to_linear(pixels: Pixels) -> Linear:
    return _TO_LINEAR.take(pixels)


def to_srgb(light: Linear) -> Pixels:
    steps: NDArray[np.intp] = (light.clip(0, 1) * _STEPS + 0.5).astype(np.intp)
    return _TO_SRGB.take(steps)
