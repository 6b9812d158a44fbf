"""What an effect takes and gives, and chance that is the same at every run."""

import hashlib
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Field = NDArray[np.float64]

# Its sides are primes, so that no panel's size falls in step with it.
_CHANCE = np.frombuffer(hashlib.shake_128().digest(127 * 131), np.uint8).reshape(127, 131) / 256


class Grid(NamedTuple):
    width: int
    height: int

    @property
    def x(self) -> Field:
        return np.arange(self.width, dtype=np.float64)[None, :]

    @property
    def y(self) -> Field:
        return np.arange(self.height, dtype=np.float64)[:, None]

    @property
    def unit(self) -> float:
        """Pixels to one of a panel of 8 rows. Shapes and speeds grow with it."""
        return max(1.0, min(self.width, self.height) / 8)


class Glow(NamedTuple):
    """One picture of an effect. Its fields are indexed by [y, x], and run from 0 to 1."""

    light: Field
    shade: Field  # the place in the palette
    grey: Field | None = None  # the light on a panel of one colour, if its shape lies in the shades


def chance(a: ArrayLike, b: ArrayLike) -> Field:
    """Return a fixed random number from 0 to 1 for each pair of whole numbers."""
    rows, columns = _CHANCE.shape
    laps, row = np.divmod(np.asarray(a, np.int64), rows)
    return np.asarray(_CHANCE[row, (np.asarray(b, np.int64) + 41 * laps) % columns])


def clouds(x: Field, y: Field) -> Field:
    """Chance that changes smoothly between the whole numbers."""
    left, top = np.floor(x), np.floor(y)
    across, down = _eased(x - left), _eased(y - top)
    upper = chance(left, top) * (1 - across) + chance(left + 1, top) * across
    lower = chance(left, top + 1) * (1 - across) + chance(left + 1, top + 1) * across
    return upper * (1 - down) + lower * down


def wave(turns: Field) -> Field:
    """Return a wave that goes from 0 to 1 and back, once in each turn."""
    return 0.5 - 0.5 * np.cos(2 * np.pi * turns)


def _eased(share: Field) -> Field:
    return share * share * (3 - 2 * share)
