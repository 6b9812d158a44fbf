"""Effects that fill the panel."""

import numpy as np

from .grid import Glow, Grid, clouds, wave


def fire(grid: Grid, t: float) -> Glow:
    x, y = grid.x / grid.unit, grid.y / grid.unit
    tongues = clouds(x / 2.3, y / 4.5 + 2.6 * t) + 0.5 * clouds(x / 1.2 + 40, y / 2 + 5.5 * t)
    depth = (grid.y + 0.5) / grid.height
    heat = (1.2 * depth + 0.85 * tongues - 0.85).clip(0, 1)
    return Glow(heat**0.6, heat)


def plasma(grid: Grid, t: float) -> Glow:
    x, y = grid.x / grid.unit, grid.y / grid.unit
    centre_x = grid.width / grid.unit * (0.5 + 0.45 * np.sin(0.31 * t))
    centre_y = grid.height / grid.unit * (0.5 + 0.7 * np.cos(0.43 * t))
    swell = (
        np.sin(x / 4.3 + 0.7 * t)
        + np.sin((x + 2 * y) / 6.1 - 0.9 * t)
        + np.sin(np.hypot(x - centre_x, y - centre_y) / 2.7 - 1.1 * t)
    )
    crest = wave(swell / 3.2)
    return Glow(0.55 + 0.45 * crest, (swell / 5 + t / 17) % 1, grey=crest)


def rainbow(grid: Grid, t: float) -> Glow:
    turns = (grid.x + grid.y) / (grid.width + grid.height) - t / 5
    return Glow(np.ones_like(turns), turns % 1, grey=wave(2 * turns))


def ripple(grid: Grid, t: float) -> Glow:
    away = np.hypot(grid.x - (grid.width - 1) / 2, grid.y - (grid.height - 1) / 2) / grid.unit
    crest = wave(away / 6 - 0.6 * t) ** 1.5
    return Glow(crest / (1 + away / 30), crest)
