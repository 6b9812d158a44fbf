from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from daemons import eventually

from tlcmatrix.cli.bringup.lamp import Lamp
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.panel.sim_light import duty_of


def duty_while(lamp, leds):
    def duty():
        light = duty_of(lamp.panel.supervisor.report.light or {}, lamp.panel.wiring)
        return [light] if np.flatnonzero(light).tolist() == leds else None

    lamp.light(leds)
    return eventually(duty)[0]


def test_it_lights_the_output_that_is_named_and_keeps_to_the_limits():
    tables = {
        "chain": {"r_iref_ohms": {"r": 2520, "g": 5050}, "reverse_chips": True},
        "panel": {"width": 16, "height": 4, "color": "gr", "chip_per_color": True, "rotate": 90},
        "power": {"led_max_ma": 2, "supply_max_ma": 16},
    }
    with closing(Lamp(parse_settings(tables, Path()))) as lamp:
        # Either chip may be the one at 20.04 mA.
        assert duty_while(lamp, list(range(32))).sum() * 20.04 == pytest.approx(16, rel=0.05)
        assert duty_while(lamp, [2 * 32 + 19])[2, 19] * 20.04 == pytest.approx(2, rel=0.05)
