import logging
import time

import numpy as np
import pytest
from controls import is_lit_at, mock_pins, serving
from daemons import Daemon, eventually, png
from displays import open_display
from gpiozero.pins.mock import MockChargingPin, MockPin
from hypothesis import given
from hypothesis import strategies as st

from tlcmatrix.api.controls.light_sensor import Ambient, serve
from tlcmatrix.config.errors import UserError
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.config.tables.controls import LightSensorSettings
from tlcmatrix.frames.asked.level import BrightnessRequest
from tlcmatrix.frames.kinds.image import ImageSpec

# By default 2 ms is 100 % and 200 ms is 10 %, so each factor of ten takes 45 points off.
DEFAULTS = LightSensorSettings(pin=17)
NEVER_S = 1000


class Capacitor(MockPin):
    """Full once it has been an input for `charge_s`. It counts the looks at it in each charge."""

    def __init__(self, factory, info, charge_s):
        self.charge_s, self.looks, self._since_s = charge_s, [0], time.monotonic()
        super().__init__(factory, info)

    def _set_function(self, value):
        super()._set_function(value)
        if value == "input":
            self._since_s = time.monotonic()
            self.looks.append(0)

    def _get_state(self):
        self.looks[-1] += 1
        return time.monotonic() - self._since_s >= self.charge_s


@pytest.fixture(scope="module")
def _display(tmp_path_factory):
    with open_display(tmp_path_factory.mktemp("sensor")) as display:
        display.show(ImageSpec(data=png(np.full((8, 32), 255))), "test")
        yield display


@pytest.fixture
def display(_display):
    _display.set_brightness(BrightnessRequest(percent=100))
    _display.set_ceiling("light_sensor", 100)
    return _display


def ceilings(times_ms, table=DEFAULTS):
    ambient = Ambient(table)
    return [ambient.add(each, each) for each in times_ms]


def test_the_panel_dims_in_the_dark_and_comes_back_to_what_was_asked(display, caplog):
    caplog.set_level(logging.INFO)
    table = LightSensorSettings(pin=17, bright_ms=30, dark_ms=60, min_percent=20)
    display.set_brightness(BrightnessRequest(percent=80))
    with mock_pins() as pins:
        sensor = pins.pin(17, pin_class=MockChargingPin, charge_time=NEVER_S)
        with serving(serve(display, table)):
            eventually(lambda: is_lit_at(display, 20))
            assert display.brightness().limited_by == "light_sensor"
            sensor.charge_time = 0
            eventually(lambda: is_lit_at(display, 80))
            assert display.brightness().limited_by is None
    assert caplog.text.count("The light sensor charges in over") == 1


def test_half_light_gives_half_way(display):
    with mock_pins() as pins:
        pins.pin(17, pin_class=Capacitor, charge_s=0.020)
        with serving(serve(display, DEFAULTS)):
            # 55 %, give or take the hysteresis and the step between two looks.
            eventually(lambda: is_lit_at(display, 55, within=7))


def test_the_longest_charge_takes_few_looks_and_leaves_the_pin_floating(display):
    with mock_pins() as pins:
        sensor = pins.pin(17, pin_class=Capacitor, charge_s=NEVER_S)
        with serving(serve(display, DEFAULTS)):
            eventually(lambda: is_lit_at(display, 10))
        assert (sensor.function, sensor.pull) == ("input", "floating")
    # Ten looks reach 1 ms, and 1.1 ** 56 is over 200.
    assert 0 < max(sensor.looks) < 70


@pytest.mark.parametrize(
    ("charge_ms", "percent"), [(0, 100), (2, 100), (20, 55), (200, 10), (5000, 10)]
)
def test_the_ceiling_follows_the_logarithm_of_the_charge_time(charge_ms, percent):
    assert ceilings([charge_ms]) == [pytest.approx(percent)]


def test_a_passing_shadow_changes_nothing_and_a_lasting_one_does():
    assert ceilings([2, 200, 200, 200, 2, 2, 2, 2]) == [100] * 8
    assert ceilings([2, 200, 200, 200, 200]) == [100, 100, 100, 100, 10]


@given(st.lists(st.floats(18, 22), min_size=1, max_size=50))
def test_light_that_wavers_by_a_tenth_never_moves_the_panel(times_ms):
    # 45 * log10(22 / 18) is 3.9 points.
    assert len(set(ceilings(times_ms))) == 1


def test_a_slow_dusk_only_ever_dims_and_reaches_the_end():
    dusk = ceilings(np.geomspace(1, 400, 500))
    assert dusk == sorted(dusk, reverse=True)
    assert (dusk[0], dusk[-1]) == (100, 10)
    assert len(set(dusk)) <= 90 / 5 + 1


def test_late_looks_on_a_busy_machine_do_not_dim_the_panel():
    ambient = Ambient(DEFAULTS)
    ambient.add(1.8, 2)
    assert {ambient.add(0.5, 80) for _ in range(20)} == {100}


def test_a_pin_with_a_fixed_pull_up_is_a_problem_and_the_sign_goes_on(display):
    with mock_pins(), serving(serve(display, LightSensorSettings(pin=2))):
        (problem,) = eventually(display.problems.texts)
    assert "light_sensor.pin is GPIO2, which has a pull-up" in problem


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({}, "light_sensor.pin"),
        ({"pin": 22}, r"light_sensor.pin and rows.pins\[0\] are both GPIO22"),
        ({"pin": 17, "bright_ms": 300}, "Make dark_ms the larger"),
    ],
)
def test_bad_settings_are_refused(table, message, tmp_path):
    with pytest.raises(UserError, match=message):
        parse_settings({"light_sensor": table}, tmp_path)


def test_the_daemon_runs_both_tables_and_stops_cleanly(tmp_path):
    tables = {"light_sensor": {"pin": 17, "min_percent": 25}, "buttons": {"on_off": 26}}
    with Daemon(tmp_path, env={"GPIOZERO_PIN_FACTORY": "mock"}, **tables) as daemon:
        # A plain mock pin never charges.
        eventually(lambda: daemon.status()["brightness"]["percent"] == 25)
    assert daemon.process.returncode == 0
    assert "Traceback" not in daemon.log
