"""A light sensor that dims the panel with the room.

The circuit is that of gpiozero's LightSensor, but not the timing: that class waits for an edge
which never comes on lgpio, and its linear scale has no room for both daylight and dusk.
"""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from statistics import median

from ...config.tables.controls import LightSensorSettings
from ...daemon.display import Display
from .inputs import Input, RetriedInput
from .polling import polling

log = logging.getLogger(__name__)

_REST_S = 0.25
_DRAIN_S = 0.02
_SHORTEST_SLEEP_S = 0.0001
# The scale is logarithmic, so the sleeps can grow: 200 ms takes under 70 looks.
_SLEEP_SHARE = 0.1
_READINGS = 7
_HYSTERESIS_PERCENT = 5
_FADE_S = 1.0


class Ambient:
    """Turns charge times into a ceiling that ignores a passing shadow, and does not hunt."""

    def __init__(self, table: LightSensorSettings) -> None:
        self._table = table
        self._recent_ms = deque[float](maxlen=_READINGS)
        self.ceiling_percent: float | None = None

    def add(self, at_least_ms: float, at_most_ms: float) -> float:
        """The ceiling after a charge that took a time between these two."""
        if not self._recent_ms:
            self._recent_ms.extend([at_most_ms] * _READINGS)
        # A busy machine looks late, which widens the range. That is no news about the light.
        self._recent_ms.append(min(max(median(self._recent_ms), at_least_ms), at_most_ms))
        percent = self._percent(median(self._recent_ms))
        if (
            self.ceiling_percent is None
            or abs(percent - self.ceiling_percent) >= _HYSTERESIS_PERCENT
            # Else it could stop just short of an end for ever.
            or percent in (self._table.min_percent, 100)
        ):
            self.ceiling_percent = percent
        return self.ceiling_percent

    def _percent(self, charge_ms: float) -> float:
        table = self._table
        if charge_ms >= table.dark_ms:
            return table.min_percent
        ratio = max(charge_ms / table.bright_ms, 1)
        return 100 - (100 - table.min_percent) * math.log(ratio, table.dark_ms / table.bright_ms)


def _time_charge_ms(
    sensor: Input, limit_ms: float, stopping: threading.Event
) -> tuple[float, float]:
    """Time one charge of the capacitor.

    Returns when it was last seen empty, and when it was first seen full or given up on.
    """
    try:
        sensor.set_drained(True)
        stopping.wait(_DRAIN_S)
    finally:
        earliest_start_s = time.monotonic()
        sensor.set_drained(False)
    latest_start_s = time.monotonic()
    empty_s = 0.0
    while 1000 * empty_s < limit_ms:
        elapsed_s = time.monotonic() - latest_start_s
        if sensor.is_high():
            break
        empty_s = elapsed_s
        if stopping.wait(max(_SHORTEST_SLEEP_S, _SLEEP_SHARE * elapsed_s)):
            break
    return 1000 * empty_s, 1000 * (time.monotonic() - earliest_start_s)


@asynccontextmanager
async def serve(display: Display, table: LightSensorSettings) -> AsyncIterator[None]:
    ambient = Ambient(table)
    with closing(RetriedInput("light_sensor.pin", table.pin, False, display.settings.bus)) as pin:

        def poll(stopping: threading.Event) -> None:
            at_least_ms, at_most_ms = _time_charge_ms(pin.opened(), table.dark_ms, stopping)
            if stopping.is_set():
                return
            before = ambient.ceiling_percent
            percent = ambient.add(at_least_ms, at_most_ms)
            if before is None:
                over = "over " if at_least_ms >= table.dark_ms else ""
                log.info("The light sensor charges in %s%.1f ms.", over, at_most_ms)
            if percent != before:
                display.set_ceiling("light_sensor", percent, 0 if before is None else _FADE_S)

        async with polling(display.problems, "light_sensor", poll, _REST_S):
            yield
