import re

import numpy as np
import pytest
from daemons import Daemon, run_cli
from devices import Devices
from virtual import Virtual


@pytest.mark.parametrize("panel", [{}, {"width": 64, "height": 32, "color": "rgb", "scan": 16}])
def test_the_loop_holds_what_is_recommended(tmp_path, panel):
    report = run_cli("bench", "--config", Daemon(tmp_path, panel=panel).config).stdout
    advice = re.findall(r"hz = (\d+), bits = (\d+), lit for (\d+)%", report)
    assert advice
    for hz, bits, percent in (map(int, found) for found in advice):
        rig = Virtual(panel=panel, refresh={"hz": hz, "bits": bits})
        width, height = rig.settings.panel_size
        rig.play(np.random.default_rng(0).integers(0, 256, (height, width), np.uint8))
        for _ in ("at first", "once the loop has looked at its own speed"):
            assert rig.duty(20).max() * rig.wiring.scan == pytest.approx(percent / 100, abs=0.01)
            assert rig.refresh_hz == pytest.approx(hz, rel=0.01)
            rig.settle()


def test_the_panel_stays_dark_throughout(tmp_path):
    devices = Devices(tmp_path / "dev")
    config = Daemon(tmp_path, refresh={"hz": 1000}, **devices.tables()).config
    assert "For the eye" in run_cli("bench", "--config", config, env=devices.env).stdout
    blank_levels = {dict(event[3]).get(5) for event in devices.events() if event[2] == "pins"}
    assert blank_levels == {True, None}
