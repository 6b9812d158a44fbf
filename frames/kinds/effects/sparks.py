"""Points of light that come and go."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from .grid import Glow, Grid, chance, wave

_GENERATIONS = 60  # then it is sown again, since a small world soon stands still


def stars(grid: Grid, t: float) -> Glow:
    age = t / (2 + 2 * chance(grid.x, grid.y)) + chance(grid.x + 50, grid.y)
    lot = chance(grid.x + 17 * np.floor(age), grid.y + 29 * np.floor(age) + 60)
    return Glow(np.where(lot < 0.17, wave(age), 0), lot * 40 % 1)


def fireworks(grid: Grid, t: float) -> Glow:
    light, shade = np.zeros((2, grid.height, grid.width))
    angles = np.linspace(0, 2 * np.pi, 12 * round(grid.unit), endpoint=False)
    rockets = min(8, 2 + grid.width // grid.height // 4)
    for rocket in range(rockets):
        shot, age = divmod(t / 1.9 + rocket / rockets, 1)
        centre_x = (rocket + 0.15 + 0.7 * chance(shot, rocket)) * grid.width / rockets
        centre_y = (0.3 + 0.2 * chance(shot, rocket + 9)) * grid.height
        for lag, glow in ((0.1, 0.35), (0, 1)):
            burst = (age - lag - 0.25) / 0.75
            if burst < 0:
                x, y = np.array([[centre_x], [centre_y - 3 * burst * (grid.height - centre_y)]])
            else:
                radius = 5 * grid.unit * burst**0.55
                x = centre_x + radius * np.cos(angles)
                y = centre_y + radius * np.sin(angles) + 1.5 * grid.unit * burst**2
            inside = (x >= 0) & (x < grid.width) & (y >= 0) & (y < grid.height)
            at = y[inside].astype(int), x[inside].astype(int)
            light[at], shade[at] = glow * (1 - age**4), chance(shot, rocket + 18)
    return Glow(light, shade)


def life(grid: Grid, t: float) -> Glow:
    sowing, number = divmod(int(6 * t), _GENERATIONS)
    before = _cells(grid, sowing, number)
    alive = _cells(grid, sowing, number + 1)
    return Glow(np.maximum(alive, 0.2 * before), np.where(alive & before, 1.0, 0.0))


@lru_cache(maxsize=8)
def _cells(grid: Grid, sowing: int, generation: int) -> NDArray[np.bool_]:
    """Conway's rules, on a world whose edges are joined."""
    if generation == 0:
        return chance(grid.x + 37 * sowing, grid.y + 11 * sowing) < 0.3
    alive = _cells(grid, sowing, generation - 1)
    padded = np.pad(alive.astype(np.uint8), 1, "wrap")
    columns = padded[:-2] + padded[1:-1] + padded[2:]
    in_nine = columns[:, :-2] + columns[:, 1:-1] + columns[:, 2:]
    return np.asarray((in_nine == 3) | (alive & (in_nine == 4)))
