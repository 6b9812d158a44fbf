"""The heat that a picture makes in each chip."""

import numpy as np
from numpy.typing import NDArray

from ...config.chain import chip_resistors_ohms
from ...config.chips.current import junction_c, logic_heat_mw, max_heat_mw
from ...config.chips.datasheets import OUTPUTS_PER_CHIP, Chip
from ...config.settings import Settings
from .encoder import Encoder, Levels


class Heat:
    """Works out the chips' heat. It needs the chip's data sheet, and `power.led_supply_v`."""

    def __init__(self, chip: Chip, settings: Settings, encoder: Encoder) -> None:
        power = settings.power
        chain = settings.chain
        leds = encoder.map
        self._chip = chip
        self._settings = settings
        resistors_ohms = chip_resistors_ohms(settings)
        self._logic_mw = np.array([logic_heat_mw(chip, ohms, chain.vcc) for ohms in resistors_ohms])
        allowed_mw = max_heat_mw(chip, chain.package, power.ambient_c, power.junction_max_c)
        self._spare_mw = allowed_mw - self._logic_mw

        # A lit output drops whatever its LED does not.
        headroom_v = np.zeros(3)
        for channel in settings.panel.channels:
            headroom_v[channel] = power.headroom_v(channel)
        lit_mw = headroom_v[leds.channel] * encoder.chip_ma[leds.chip]
        self._mw_per_level = np.zeros((leds.scan, leds.chips, OUTPUTS_PER_CHIP))
        self._mw_per_level[leds.row, leds.chip, leds.output] = lit_mw / encoder.full_level

    def load(self, levels: Levels) -> float:
        """Return the hottest chip's heat at a duty of 1, as a share of what it can shed."""
        return float((self._outputs_mw(levels) / self._spare_mw).max())

    def hottest_c(self, levels: Levels, duty: float) -> float:
        heat_mw = float((self._logic_mw + duty * self._outputs_mw(levels)).max())
        settings = self._settings
        return junction_c(self._chip, settings.chain.package, settings.power.ambient_c, heat_mw)

    def _outputs_mw(self, levels: Levels) -> NDArray[np.float64]:
        by_output = self._mw_per_level * levels.reshape(self._mw_per_level.shape)
        return np.asarray(by_output.sum(axis=(0, 2)))
