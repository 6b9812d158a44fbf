"""Weather, and other things that fall. They leave most of the panel clear."""

import numpy as np

from .grid import Field, Glow, Grid, chance, clouds, wave

_THUNDER_EVERY_S = 7


def _streaks(grid: Grid, t: float, px_per_s: float, length: float, apart: float) -> Field:
    """Draw one streak at a time in each column, with its head at 1 and its tail at 0."""
    run = (grid.height + length) * apart
    fallen = (t * px_per_s * grid.unit) * (0.7 + 0.6 * chance(grid.x, 1)) + run * chance(grid.x, 2)
    late = chance(grid.x, fallen // run) * (run - grid.height - length)
    behind = np.floor(fallen % run - late) - grid.y
    return np.where(behind >= 0, 1 - behind / length, 0).clip(0, 1)


def rain(grid: Grid, t: float) -> Glow:
    drops = _streaks(grid, t, 15, 2 + grid.unit, 2.6)
    return Glow(drops, drops)


def storm(grid: Grid, t: float) -> Glow:
    drops = _streaks(grid, t, 26, 3 + grid.unit, 1.7)
    # One flash that dies away: flicker would be a hazard to some who watch.
    flash = 0.8 * np.exp(-6 * (t % _THUNDER_EVERY_S))
    return Glow(np.maximum(drops, flash), np.maximum(0.6 * drops, flash / 0.8))


def matrix(grid: Grid, t: float) -> Glow:
    trails = _streaks(grid, t, 7, 7 * grid.unit, 1.4)
    glint = 0.7 + 0.3 * chance(grid.x + 7 * grid.y, 4 * t + grid.y / 3)
    return Glow(np.where(trails == 1, 1, trails * glint), np.where(trails == 1, 1, trails / 2))


def snow(grid: Grid, t: float) -> Glow:
    light = np.zeros((grid.height, grid.width))
    flakes = np.arange(max(2, round(grid.width * grid.height / 15 / grid.unit)))
    near = chance(flakes, 3)
    fallen = t * grid.unit * (1.6 + 2.2 * near) / grid.height + chance(flakes, 4)
    sway = 1.6 * grid.unit * wave(t / 4 + chance(flakes, 5))
    x = (chance(flakes, fallen) * grid.width + sway) % grid.width
    light[(fallen % 1 * grid.height).astype(int), x.astype(int)] = 0.45 + 0.55 * near
    return Glow(light, light)


def frost(grid: Grid, t: float) -> Glow:
    inward = np.minimum(
        np.minimum(grid.x, grid.width - 1 - grid.x) / 2,
        np.minimum(grid.y, grid.height - 1 - grid.y),
    )
    reach = 0.3 + 1.3 * clouds(grid.x / 1.5, grid.y / 1.5 + t / 9)
    ice = (1 - inward / grid.unit / reach).clip(0, 1)
    glitter = wave(t / 3 + chance(grid.x, grid.y)) ** 3
    return Glow(ice * (0.45 + 0.55 * glitter), glitter)
