"""A picture to the level of each output: gamma, calibration and the map, in two look-ups."""

import numpy as np
from numpy.typing import NDArray

from ...config.chain import output_peaks_ma
from ...config.chips.datasheets import OUTPUTS_PER_CHIP
from ...config.settings import Settings
from ...config.tables.board import by_channel
from ..core.content import Pixels
from ..core.gamma import to_light, to_seen
from .ledmap import LedMap, build_map

# By [row, 16 x chip + output], from 0 to 2 ** planes - 1.
Levels = NDArray[np.uint16]

_CODES = 256


class Encoder:
    def __init__(self, settings: Settings) -> None:
        self.map = leds = build_map(settings)
        self.planes = settings.refresh.bits
        self.full_level: int = 2**self.planes - 1
        self.chip_ma = np.array(output_peaks_ma(settings))  # of one output
        led_ma = self.chip_ma[leds.chip] * settings.chain.outputs_per_led
        self.peak_ma = float(led_ma.max())

        trims = _trims(settings, leds, led_ma)
        # Rounded down, so that no trimmed LED draws more than the weakest; but never to nothing.
        self._led_white = np.maximum(np.floor(trims * self.full_level + 1e-9), trims > 0)
        self.white_ma = float((led_ma * self._led_white).max() / self.full_level) or self.peak_ma

        width, height = settings.panel_size
        self._shape = (height, width, 3)
        self._gamma = settings.refresh.gamma
        self._is_mono = settings.panel.is_mono
        white = np.zeros((leds.scan, leds.chips * OUTPUTS_PER_CHIP))
        white[leds.row, leds.index] = self._led_white
        self._source = np.zeros(white.shape, np.intp)
        self._source[leds.row, leds.index] = (leds.y * width + leds.x) * 3 + leds.channel
        # Outputs with the same white share a curve. An unused output's curve is all 0.
        whites, curve = np.unique(white, return_inverse=True)
        self._curve_start = curve.reshape(white.shape) * _CODES
        self._curves = self._build_curves(whites)

    def levels(self, picture: Pixels) -> Levels:
        """Turn an RGB picture of the panel's size into levels. A mono panel shows its red."""
        if picture.shape != self._shape:
            raise ValueError(f"the picture's shape is {picture.shape}, not {self._shape}")
        return self._curves.take(self._curve_start + picture.take(self._source))

    def picture_of(self, duty: NDArray[np.floating]) -> Pixels:
        """What a viewer sees. `duty` is laid out as levels are, and 1 is a full level's light."""
        leds = self.map
        light = duty[leds.row, leds.index] * self.full_level / np.maximum(self._led_white, 1)
        codes = np.rint(255 * to_seen(light.clip(0, 1), self._gamma)).astype(np.uint8)
        picture = np.zeros(self._shape, np.uint8)
        # A map may put several LEDs on one pixel.
        np.maximum.at(picture, (leds.y, leds.x, leds.channel), codes)
        if self._is_mono:
            picture[..., 1:] = picture[..., :1]
        return picture

    def _build_curves(self, whites: NDArray[np.float64]) -> Levels:
        light = to_light(np.arange(_CODES) / 255, self._gamma)
        curves = np.rint(np.outer(whites, light))
        # Trimming dims an LED, but never puts it out while its neighbours glow.
        glows = np.outer(whites > 0, np.rint(light * self.full_level) > 0)
        levels: Levels = np.maximum(curves, glows).astype(np.uint16).ravel()
        return levels


def _trims(settings: Settings, leds: LedMap, led_ma: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return each LED's share of full level at white."""
    trims = np.ones(len(led_ma))
    balance = by_channel(settings.panel.white_balance)
    for channel in set(leds.channel.tolist()):
        # Only within a colour: between colours, unequal resistors are the board's white balance.
        own = leds.channel == channel
        trims[own] = balance.get(channel, 1.0) * led_ma[own].min() / led_ma[own]
    if settings.gains:
        gains = np.ones((*settings.panel_size, 3))
        for x, y, channel, gain in settings.gains:
            gains[x, y, channel] = gain
        trims *= gains[leds.x, leds.y, leds.channel]
    return trims
