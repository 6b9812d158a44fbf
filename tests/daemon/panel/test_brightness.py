"""Brightness and its limits, by the current through the simulated LEDs."""

import re
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from daemons import eventually
from displays import open_display

from tlcmatrix.daemon.panel.dimmer import Dimmer, Scale
from tlcmatrix.daemon.panel.sim_light import duty_of
from tlcmatrix.frames.asked.deadline import Now
from tlcmatrix.frames.asked.level import BrightnessRequest, Level
from tlcmatrix.frames.asked.schedule import Schedule
from tlcmatrix.frames.kinds.raw import RawSpec
from tlcmatrix.frames.kinds.text import TextSpec

WHITE = np.full((8, 32), 255)


def peak_ma(r_iref_ohms):
    return 41.9 * 1.205 / r_iref_ohms * 1000  # the TLC59282's data sheet


def show(display, pixels):
    pixels = np.asarray(pixels, np.uint8)
    format = "gray8" if pixels.ndim == 2 else "rgb24"
    display.show(RawSpec(data=pixels.tobytes(), format=format), "test")


def ask(display, **request):
    return display.set_brightness(BrightnessRequest(**request))


def lit_share(display):
    """Of each [row, output]. The next two reports may yet be of an older program."""
    supervisor = display.painted.panel.supervisor
    for _ in range(3):
        eventually(lambda last=supervisor.report: supervisor.report is not last)
    return duty_of(supervisor.report.light, supervisor.wiring)


@pytest.mark.parametrize("ohms", [1500, 2520, 5050])
def test_a_milliamp_is_a_milliamp_whatever_the_resistor(tmp_path, ohms):
    with open_display(tmp_path, chain={"r_iref_ohms": ohms}) as display:
        show(display, WHITE)
        reply = ask(display, milliamps=1)
        assert lit_share(display) * peak_ma(ohms) == pytest.approx(1, rel=0.01)
        assert (reply.average_ma, reply.limited_by) == (1, None)
        assert reply.peak_ma == pytest.approx(peak_ma(ohms), abs=0.001)
        assert display.status().current_ma == pytest.approx(256)


def test_percent_goes_through_the_gamma_curve(tmp_path):
    with open_display(tmp_path, refresh={"gamma": "cie1931"}) as display:
        show(display, WHITE)
        full = lit_share(display)
        assert ask(display, percent=50).percent == 50
        assert lit_share(display) / full == pytest.approx(0.1842, rel=0.01)  # (66 / 116) ** 3


@pytest.mark.parametrize(
    ("power", "name", "milliamps"),
    [({"led_max_ma": 0.5}, "led_max_ma", 0.5), ({"supply_max_ma": 64}, "supply_max_ma", 0.25)],
)
def test_a_request_above_a_limit_gets_the_limit(tmp_path, power, name, milliamps):
    with open_display(tmp_path, power=power) as display:
        show(display, WHITE)
        reply = ask(display, milliamps=1.5)
        assert (reply.average_ma, reply.limited_by) == (milliamps, name)
        assert lit_share(display) * peak_ma(2520) == pytest.approx(milliamps, rel=0.01)


def test_more_than_the_resistor_gives_is_limited_by_it(tmp_path):
    with open_display(tmp_path) as display:
        reply = ask(display, milliamps=10)
        assert (reply.percent, reply.limited_by) == (100, "r_iref_ohms")
        assert reply.average_ma < peak_ma(2520) / 8


def test_the_supply_limit_holds_for_a_stream_and_leaves_one_pixel_undimmed(tmp_path):
    with open_display(tmp_path, power={"supply_max_ma": 64}) as display:
        display.stream(np.full((8, 32, 3), 255, np.uint8), "test", timeout_s=60)
        assert lit_share(display).sum() * peak_ma(2520) == pytest.approx(64, rel=0.01)
        display.end_stream("test")
        show(display, np.pad([[255]], [(0, 7), (0, 31)]))
        assert (display.brightness().percent, display.brightness().limited_by) == (100, None)


def test_the_supply_limit_does_not_pump_as_text_scrolls(tmp_path):
    with open_display(tmp_path, power={"supply_max_ma": 30}) as display:
        display.show(TextSpec(text=". . . . MWMWMW . . .", speed=200), "test")
        draws, brightnesses = set(), set()

        def has_seen_many_pictures():
            status = display.status()
            draws.add(status.current_ma)
            brightnesses.add(status.brightness.average_ma)
            return len(draws) > 12 and max(draws) > 27

        eventually(has_seen_many_pictures)
        assert len(brightnesses) == 1
        assert max(draws) <= 30


def test_chips_on_unequal_resistors_give_an_even_white(tmp_path):
    with open_display(tmp_path, chain={"r_iref_ohms": [2520, 5050]}) as display:
        show(display, WHITE)
        reply = ask(display, milliamps=1)
        currents_ma = lit_share(display) * np.repeat([peak_ma(2520), peak_ma(5050)], 16)
        assert currents_ma == pytest.approx(reply.average_ma, rel=0.01)


def test_light_never_falls_as_brightness_rises_and_colours_keep_their_hue(tmp_path):
    panel = {"width": 16, "height": 8, "color": "rgb"}
    with open_display(tmp_path, panel=panel, refresh={"gamma": "cie1931"}) as display:
        picture = np.zeros((8, 16, 3))
        picture[:, 0], picture[:, 1] = (0x25, 0x25, 0x25), (0xFF, 0x80, 0)
        show(display, picture)
        before = np.zeros(5)
        for percent in (30, 50, 75, 100):
            ask(display, percent=percent)
            red, green, blue, orange_red, orange_green = light = lit_share(display).sum(axis=0)[:5]
            assert red == green == blue
            # 0x80 is a lightness of 50.2, and ((50.2 + 16) / 116) ** 3 = 0.186.
            assert orange_green / orange_red == pytest.approx(0.186, rel=0.05)
            assert (light > before).all()
            before = light


def test_off_is_dark_and_on_brings_back_the_same_light(tmp_path):
    with open_display(tmp_path) as display:
        show(display, WHITE)
        ask(display, percent=40)
        before = lit_share(display)
        reply = ask(display, on=False)
        assert (reply.on, reply.percent, reply.average_ma) == (False, 40, 0)
        assert not lit_share(display).any()
        ask(display, on=True)
        assert lit_share(display) == pytest.approx(before, rel=0.01)


def test_the_schedule_dims_during_its_period(tmp_path):
    now, hour = datetime.now(UTC), timedelta(hours=1)
    period = {"start": f"{now - hour:%H:%M}", "end": f"{now + hour:%H:%M}", "percent": 10}
    with open_display(tmp_path) as display:
        show(display, WHITE)
        full = lit_share(display)
        display.set_schedule(Schedule(periods=[period], zone="UTC"))
        assert lit_share(display) / full == pytest.approx(0.1, rel=0.02)
        reply = display.brightness()
        assert (reply.percent, reply.asked_percent, reply.limited_by) == (10, 100, "schedule")


def test_a_fade_moves_evenly_as_a_person_sees_it():
    dimmer = Dimmer(Scale(full_duty=0.1, white_ma=20, gamma=2.0))
    dimmer.fade(0.1, 4, Now(10, 0))
    dimmer.set(Level(percent=100, on=False))
    duties = [dimmer.duty({"r_iref_ohms": 0.1}, Now(seconds, 0)) for seconds in (10, 12, 13, 14)]
    assert duties == pytest.approx([0.1, 0.1 * 0.5**2, 0.1 * 0.25**2, 0])


def test_a_fade_runs_to_its_end_by_itself(tmp_path):
    with open_display(tmp_path) as display:
        show(display, WHITE)
        ask(display, on=False, fade=0.3)
        eventually(lambda: display.status().current_ma == 0)
        assert not lit_share(display).any()


@pytest.mark.parametrize(("power", "is_steady"), [({}, True), ({"led_max_ma": 19.9}, False)])
def test_an_unscanned_on_off_picture_stays_lit_unless_a_limit_forbids(tmp_path, power, is_steady):
    with open_display(tmp_path, panel={"scan": 1, "height": 1}, power=power) as display:
        show(display, WHITE[:1])
        assert (lit_share(display).min() > 0.99) == is_steady
        assert (display.status().loop.state == "resting") == is_steady
        show(display, WHITE[:1] * 0)
        assert not lit_share(display).any()


def test_a_rate_out_of_reach_is_said_once_with_the_setting_to_change(tmp_path, caplog):
    with open_display(tmp_path, refresh={"hz": 5000}) as display:
        show(display, np.random.default_rng(0).permutation(256).reshape(8, 32))
        lit_share(display)
        held_hz = display.status().loop.refresh_hz
    (message,) = caplog.messages
    said_hz = int(re.search(r"about (\d+) Hz", message)[1])
    assert said_hz == pytest.approx(held_hz, abs=0.55)  # both are rounded
    assert "refresh.bits" in message


def test_the_simulated_light_shows_a_wiring_mistake(tmp_path):
    (tmp_path / "real.toml").write_text("[chain]\nreverse_outputs = true\n")
    with open_display(tmp_path, bus={"sim_board": "real.toml"}) as display:
        show(display, np.pad([[255]], [(2, 5), (1, 30)]))
        lit_share(display)
        assert np.argwhere(display.light()[..., 0]).tolist() == [[2, 14]]


def test_a_light_sensor_does_not_cut_a_long_fade_short(tmp_path):
    with open_display(tmp_path) as display:
        show(display, WHITE)
        full_ma = display.status().current_ma
        ask(display, percent=0, fade=3600)
        display.set_ceiling("light_sensor", 80)
        assert display.status().current_ma > 0.9 * full_ma


def test_a_picture_that_turns_white_in_a_fade_is_held_to_the_supply(tmp_path):
    with open_display(tmp_path, power={"supply_max_ma": 64}) as display:
        show(display, np.pad([[255]], [(0, 7), (0, 31)]))
        ask(display, percent=0, fade=3600)
        show(display, WHITE)
        assert lit_share(display).sum() * peak_ma(2520) == pytest.approx(64, rel=0.01)


def test_a_stream_that_goes_from_dark_to_white_is_held_to_the_supply(tmp_path):
    with open_display(tmp_path, power={"supply_max_ma": 64}) as display:
        for level in (0, 255):
            display.stream(np.full((8, 32, 3), level, np.uint8), "test", timeout_s=60)
        assert lit_share(display).sum() * peak_ma(2520) == pytest.approx(64, rel=0.01)
