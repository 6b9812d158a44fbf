"""Levels to bit planes: the 16-bit words that the chips are sent."""

import numpy as np
from numpy.typing import NDArray

from .encoder import Levels

# By [row, plane, chip]. Plane 0 is the least, chip 0 is nearest the Pi, and bit n is OUTn.
Words = NDArray[np.uint16]

_PLANE_MASKS = (1 << np.arange(16)).astype(np.uint16)[:, None]


def to_words(levels: Levels, planes: int) -> Words:
    lit = (levels[:, None, :] & _PLANE_MASKS[:planes]) != 0
    # Every run is a whole number of words, so the array packs as one: numpy's fastest case.
    return np.packbits(lit, bitorder="little").view("<u2").reshape(len(levels), planes, -1)
