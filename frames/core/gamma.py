"""The curve between brightness as a person sees it and the share of full light, both 0 to 1."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

Gamma = Literal["cie1931"] | float

# CIE lightness is a line below L* = 8, and a cube root above.
_KNEE = 0.08
_SLOPE = 24389 / 2700


def to_light(seen: ArrayLike, gamma: Gamma) -> NDArray[np.float64]:
    values = np.asarray(seen, np.float64)
    if gamma == "cie1931":
        return np.where(values <= _KNEE, values / _SLOPE, ((100 * values + 16) / 116) ** 3)
    return np.asarray(values**gamma)


def to_seen(light: ArrayLike, gamma: Gamma) -> NDArray[np.float64]:
    values = np.asarray(light, np.float64)
    if gamma == "cie1931":
        return np.where(values <= _KNEE / _SLOPE, values * _SLOPE, 1.16 * np.cbrt(values) - 0.16)
    return np.asarray(values ** (1 / gamma))
