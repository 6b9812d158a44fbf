"""Where a time falls among frames or pages that repeat, or in a blink."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# A caller that wakes exactly at a change must see the new picture, despite rounding.
EARLY_S = 1e-6


class Position(NamedTuple):
    number: int
    into_s: float
    left_s: float


def place_in(ends_s: NDArray[np.float64], elapsed_s: float) -> Position:
    at_s = (elapsed_s + EARLY_S) % float(ends_s[-1])
    number = int(ends_s.searchsorted(at_s, "right"))
    start_s = float(ends_s[number - 1]) if number else 0.0
    at_s -= EARLY_S
    return Position(number, max(0.0, at_s - start_s), float(ends_s[number]) - at_s)


def is_blinked_off(period_s: float | None, elapsed_s: float) -> bool:
    """Return whether a blink is in its dark half.

    A blink is on for the first half of each period, and off for the second.
    """
    return period_s is not None and (elapsed_s + EARLY_S) % period_s >= period_s / 2


def blink_holds_s(period_s: float | None, elapsed_s: float) -> float:
    """The time until a blink next goes on or off."""
    if period_s is None:
        return math.inf
    half_s = period_s / 2
    return half_s + EARLY_S - (elapsed_s + EARLY_S) % half_s
