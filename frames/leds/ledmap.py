"""The one map from pixels to outputs, which every way of describing the wiring compiles to."""

import math
from dataclasses import dataclass
from itertools import cycle

import numpy as np
from numpy.typing import NDArray

from ...config.chain import chip_count
from ...config.chips.datasheets import OUTPUTS_PER_CHIP
from ...config.settings import Settings
from ...config.tables.board import ModuleSettings
from ...config.tables.digits import CELL_WIDTH, SEGMENTS, DigitSettings

Indices = NDArray[np.intp]

_OUTPUT = 4  # its row in the array that `_listed_leds` describes


@dataclass(frozen=True, eq=False)
class LedMap:
    """Each array has an entry for each output with an LED, in the order of row, chip and output."""

    chips: int
    scan: int
    x: Indices  # as the viewer sees it
    y: Indices
    channel: Indices  # 0 red or mono, 1 green, 2 blue
    row: Indices
    chip: Indices  # 0 is nearest the Pi
    output: Indices
    module: Indices  # its place in the order of [modules]; 0 on a panel that has none

    @property
    def index(self) -> Indices:
        """The output's place in the whole chain: 16 x chip + output."""
        return OUTPUTS_PER_CHIP * self.chip + self.output


def build_map(settings: Settings) -> LedMap:
    width, height = settings.panel_size
    # The pixels' numbers are turned and cut up as the picture would be.
    seen = np.arange(width * height, dtype=np.intp).reshape(height, width)
    wired = _turned(seen, settings.panel.rotate, settings.panel.mirror)
    leds = _listed_leds(wired, settings) if settings.panel.map else _regular_leds(wired, settings)
    leds = _with_tied_outputs(leds, settings.chain.outputs_per_led)
    row, chip, output = leds[2:5]
    pixel, channel, row, chip, output, module = leds[:, np.lexsort((output, chip, row))]
    y, x = np.divmod(pixel, width)
    chips = chip_count(settings)
    scan = settings.panel.scan
    return LedMap(chips, scan, x, y, channel, row, chip, output, module)


def _with_tied_outputs(leds: Indices, outputs_per_led: int) -> Indices:
    """Repeat each LED for the outputs that follow its first."""
    repeated = leds.repeat(outputs_per_led, axis=1)
    repeated[_OUTPUT] += np.tile(np.arange(outputs_per_led), leds.shape[1])
    return repeated


def _turned(pixels: Indices, clockwise: int, mirror: bool) -> Indices:
    return np.rot90(pixels[:, ::-1] if mirror else pixels, -clockwise // 90)


def _listed_leds(wired: Indices, settings: Settings) -> Indices:
    """Return the map file's LEDs: a column each of pixel, channel, row, chip, output and module."""
    x, y, channel, row, chip, output = np.array(settings.leds, np.intp).T
    return np.stack([wired[y, x], channel, row, chip, output, np.zeros_like(x)])


def _regular_leds(wired: Indices, settings: Settings) -> Indices:
    """Return the LEDs as `_listed_leds` does, but from the settings alone."""
    panel = settings.panel
    chain = settings.chain
    if settings.digits:
        wired = _segments(wired, settings.digits)
    pixels = np.stack(_modules(wired, settings.modules) if settings.modules else [wired])
    if panel.swap_axes:
        pixels = pixels.swapaxes(1, 2)
    _, lines, length = pixels.shape
    channels = np.array(panel.channels)
    outputs = np.array(chain.led_outputs)
    module, line, along, color = np.indices((*pixels.shape, len(channels))).reshape(4, -1)
    pixel = pixels[module, line, along]

    # A band is `scan` lines that share their outputs.
    band, row = np.divmod(line, panel.scan)
    if panel.serpentine:
        along = np.where(band % 2, length - 1 - along, along)
    column = (module * math.ceil(lines / panel.scan) + band) * length + along
    if panel.chip_per_color:
        group, place = np.divmod(column, len(outputs))
        chip = group * len(channels) + color
    else:
        chip, place = np.divmod(column * len(channels) + color, len(outputs))
    if chain.reverse_chips:
        chip = chip_count(settings) - 1 - chip
    return np.stack([pixel, channels[color], row, chip, outputs[place], module]).astype(np.intp)


def _segments(wired: Indices, digits: DigitSettings) -> Indices:
    """Return the pixels as a panel with a line for each digit, and its segments along that."""
    x, y = np.array([SEGMENTS[name] for name in digits.segments]).T
    return np.asarray(wired[y, CELL_WIDTH * np.arange(digits.count)[:, None] + x])


def _modules(wired: Indices, modules: ModuleSettings) -> list[Indices]:
    """Return each module's pixels as it is wired, in the order of the chain."""
    width, height = modules.footprint
    grid = wired.reshape(-1, height, wired.shape[1] // width, width).swapaxes(1, 2)
    if modules.start.startswith("bottom"):
        grid = grid[::-1]
    if modules.start.endswith("right"):
        grid = grid[:, ::-1]
    if modules.direction == "vertical":
        grid = grid.swapaxes(0, 1)
    tiles = [
        tile
        for number, run in enumerate(grid)
        for tile in (run[::-1] if modules.serpentine and number % 2 else run)
    ]
    return [_turned(tile, turn, modules.mirror) for tile, turn in zip(tiles, cycle(modules.turns))]
