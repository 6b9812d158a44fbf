"""How long the LEDs may be lit, given the picture and the limits on current and heat.

Duty here is the share of all time for which an LED at full level is lit.
"""

from typing import NamedTuple

import numpy as np

from ...config.chips.datasheets import OUTPUTS_PER_CHIP
from ...config.settings import Settings
from .encoder import Encoder, Levels
from .heat import Heat

# Limits hold over this time. A stall may pass one by this share before room is made for it.
_WINDOW_S = 3.0
_TOLERANCE = 0.01


class Debts(NamedTuple):
    """Light that stalls have added and that is not yet repaid, in seconds of one lit row."""

    row_s: float  # in the row that has the most
    panel_s: float  # in all rows


def heaviest_row_share(levels: Levels) -> float:
    by_row = levels.sum(axis=1, dtype=np.uint32)
    return int(by_row.max()) / max(1, int(by_row.sum()))


def with_room_for_stalls(
    max_duty: dict[str, float], debts: Debts, row_share: float
) -> dict[str, float]:
    """Lower each limit's duty, to leave room for the light that stalls add.

    A stall's light is repaid afterwards, so a window of time can end before it is. A row draws up
    to `row_share` of the panel's current.
    """

    def lowered(name: str, duty: float) -> float:
        added = (debts.row_s if name == "led_max_ma" else debts.panel_s * row_share) / _WINDOW_S
        # One very long stall must not leave the panel dark for a minute.
        return duty if duty >= 1 else min(duty, max(duty / 2, duty * (1 + _TOLERANCE) - added))

    return {name: lowered(name, duty) for name, duty in max_duty.items()}


class Limits:
    def __init__(self, settings: Settings, encoder: Encoder) -> None:
        self._power = power = settings.power
        self._white_ma = encoder.white_ma
        self._ma_per_level = np.repeat(encoder.chip_ma / encoder.full_level, OUTPUTS_PER_CHIP)
        self.heat = None
        if settings.chip and power.led_supply_v:
            self.heat = Heat(settings.chip, settings, encoder)

    def max_duty(self, levels: Levels) -> dict[str, float]:
        """The highest duty that each configured limit allows; 1 where it cannot be reached."""
        loads = {}
        if self._power.led_max_ma:
            # Set for white, whatever is shown: else a dark picture would be lifted to the limit.
            loads["led_max_ma"] = self._white_ma / self._power.led_max_ma
        if self._power.supply_max_ma:
            loads["supply_max_ma"] = self.draw_ma(levels, 1) / self._power.supply_max_ma
        if self.heat:
            loads["junction_temperature"] = self.heat.load(levels)
        return {name: 1 / max(load, 1) for name, load in loads.items()}

    def draw_ma(self, levels: Levels, duty: float) -> float:
        """The average current through all LEDs together."""
        # Not a dot product: BLAS may wake threads that spin on the loop's core.
        return duty * float((levels.sum(axis=0, dtype=np.uint32) * self._ma_per_level).sum())
