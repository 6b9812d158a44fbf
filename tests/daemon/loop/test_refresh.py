"""The light that the loop makes on simulated LEDs, in virtual time."""

import numpy as np
import pytest
from checkout import ROOT
from hypothesis import given
from hypothesis import strategies as st
from virtual import Virtual
from wirings import wirings

from tlcmatrix.config.loading.load import load_settings
from tlcmatrix.daemon.simulator.sim_board import BoardFault

BOARDS = sorted((ROOT / "config" / "boards").glob("*.toml"))
CHIPS = ["TLC59281", "TLC59282", "TLC59284"]
RAMP = np.random.default_rng(0).permutation(256).reshape(8, 32).astype(np.uint8)
WHITE = np.full((8, 32), 255, np.uint8)


def rows_table(driver, scan, active_low=False):
    pins = {"gpio": {"pins": list(range(16, 16 + scan))}, "address": {"pins": [22, 23, 24]}}
    return {"driver": driver, "active_low": active_low} | pins.get(driver, {})


@pytest.mark.parametrize("blank", [5, "TXD"])
@pytest.mark.parametrize("latch", ["CE0", 4, 25])
@pytest.mark.parametrize("driver", ["gpio", "address", "shift", "counter"])
@pytest.mark.parametrize("chip", CHIPS)
def test_each_led_gets_its_own_level(chip, driver, latch, blank):
    bus = {"latch": latch, "blank": blank}
    rig = Virtual(chain={"chip": chip}, rows=rows_table(driver, 8), bus=bus)
    rig.play(RAMP)
    # By the default map, pixel (x, y) of this panel is output x in row y.
    assert rig.levels(8) == pytest.approx(RAMP, abs=0.2)
    assert rig.refresh_hz == pytest.approx(200, rel=0.001)
    assert not rig.board.faults
    assert not rig.board.is_lit


def test_an_unscanned_rgb_panel_lights_the_outputs_of_the_default_map():
    rig = Virtual(panel={"width": 4, "height": 2, "color": "grb", "scan": 1})
    picture = np.zeros((2, 4, 3), np.uint8)
    picture[1, 2] = 255, 100, 7
    rig.play(picture)
    expected = np.zeros((1, 32))
    expected[0, 18:21] = 100, 255, 7  # (1 * 4 + 2) * 3 = 18, in the order g, r, b
    assert rig.levels(4) == pytest.approx(expected, abs=0.1)


@given(wirings(), st.data())
def test_any_picture_on_any_board_comes_back_from_the_leds(tables, data):
    scan, bits = tables["panel"]["scan"], data.draw(st.integers(1, 12))
    drivers = ["gpio", "address", "shift", "counter"] + ["none"] * (scan == 1)
    rows = rows_table(data.draw(st.sampled_from(drivers)), scan, data.draw(st.booleans()))
    if rows["driver"] == "shift":
        rows["register_bytes"] = data.draw(st.integers(1, 3))
    tables["chain"]["chip"] = data.draw(st.sampled_from(CHIPS))
    latch, blank = (data.draw(st.sampled_from(each)) for each in (["CE0", 4, 25], [5, "TXD"]))
    rig = Virtual(**tables, rows=rows, bus={"latch": latch, "blank": blank}, refresh={"bits": bits})
    width, height = rig.settings.panel_size
    random = np.random.default_rng(data.draw(st.integers(0, 2**32)))
    picture = random.integers(0, 256, (height, width, 3), np.uint8)
    picture[random.random((height, width)) < data.draw(st.sampled_from([0, 0.9]))] = 0
    color = tables["panel"]["color"]
    if color == "mono":
        picture[..., 1:] = picture[..., :1]
    else:
        picture[..., [name not in color for name in "rgb"]] = 0

    rig.play(picture)
    seen = rig.encoder.picture_of(rig.duty(6) / rig.full_duty)

    half_a_step = 255 / (2**bits - 1) / 2
    assert np.abs(seen.astype(int) - picture).max() <= half_a_step + 1
    assert not seen[picture == 0].any()
    assert not rig.board.faults


@pytest.mark.parametrize("path", BOARDS, ids=lambda path: path.stem)
def test_an_example_board_lights_each_of_its_leds_and_no_other_output(path):
    rig = Virtual(load_settings(path))
    width, height = rig.settings.panel_size
    rig.play(np.full((height, width), 255, np.uint8))
    leds = rig.encoder.map
    assert set(zip(*rig.duty(2).nonzero(), strict=True)) == set(
        zip(leds.row, leds.index, strict=True)
    )
    assert not rig.board.faults


def test_nothing_lights_before_the_first_picture():
    rig = Virtual()
    rig.loop.refresh()
    assert not rig.board.lit_ns


def test_a_white_led_is_as_bright_whatever_else_shows():
    rig = Virtual()
    alone = np.zeros_like(RAMP)
    alone[RAMP == 255] = 255
    for picture in (alone, RAMP, WHITE):
        rig.play(picture)
        rig.duty(1)  # a plane's first pulse takes up its place in the dither
        assert rig.levels(8)[RAMP == 255] == pytest.approx(255, abs=0.1)


def test_feedback_repays_late_pulses():
    rig = Virtual()
    rig.bus.late_ns = 6000  # 3 grey levels for each of 8 pulses
    rig.play(RAMP)
    assert rig.levels(200) == pytest.approx(RAMP, abs=0.3)


def test_dimming_keeps_every_grey_level_apart():
    rig = Virtual()
    rig.play(RAMP, brightness=0.02)
    levels = rig.levels(1500) / 0.02
    assert levels == pytest.approx(RAMP, abs=0.3)


def test_with_12_bits_and_cie_gamma_each_level_is_brighter_than_the_last():
    rig = Virtual(refresh={"bits": 12, "gamma": "cie1931"})
    rig.play(RAMP)
    by_level = rig.duty(200).ravel()[RAMP.ravel().argsort()]
    assert by_level[0] == 0
    assert (np.diff(by_level) > 0).all()


@pytest.mark.parametrize("driver", ["gpio", "address", "shift", "counter"])
def test_slow_row_switches_ghost_unless_the_dead_time_covers_them(driver):
    one_pixel = np.zeros_like(RAMP)
    one_pixel[3, 4] = 255
    lit = {}
    for dead_time_us in (0, 40):
        rows = rows_table(driver, 8) | {"dead_time_us": dead_time_us}
        rig = Virtual(rows=rows, row_off_ns=40_000)
        rig.play(np.maximum(one_pixel, np.roll(one_pixel, (-1, 9), (0, 1))))
        lit[dead_time_us] = np.count_nonzero(rig.duty(3)), list(rig.board.faults)
    assert lit[40] == (2, [])
    assert lit[0][0] > 2
    assert lit[0][1] == [BoardFault.GHOST]


def test_on_off_pictures_reach_a_rate_that_grey_ones_cannot_at_the_same_brightness():
    rig = Virtual(refresh={"hz": 2000})
    rig.play(WHITE)
    assert rig.levels(20) == pytest.approx(WHITE, abs=1)
    assert rig.refresh_hz == pytest.approx(2000, rel=0.001)
    rig.play(RAMP)
    assert rig.levels(60) == pytest.approx(RAMP, abs=1)
    assert rig.refresh_hz == pytest.approx(rig.timing.reachable_hz(rig.wiring), rel=0.01)
    assert rig.refresh_hz < 1000


def test_with_lat_on_a_gpio_the_panel_is_lit_for_longer():
    assert Virtual(bus={"latch": 25}).timing.lit_share > Virtual().timing.lit_share + 0.03


def test_a_dark_picture_lets_the_loop_rest():
    rig = Virtual()
    rig.play(RAMP)
    assert not rig.loop.is_resting
    rig.play(np.zeros_like(RAMP))
    assert rig.loop.is_resting
    assert not rig.duty(1).any()


def test_dark_frames_between_lit_ones_do_not_give_a_row_more_than_its_share():
    rig = Virtual()
    top_row = np.pad(WHITE[:1], [(0, 7), (0, 0)])
    start_ns = rig.bus.now_ns()
    for picture in [top_row, top_row * 0] * 200:
        rig.play(picture)
        rig.loop.refresh()
    assert sum(rig.board.lit_ns.values()) / (rig.bus.now_ns() - start_ns) < rig.full_duty * 1.01
