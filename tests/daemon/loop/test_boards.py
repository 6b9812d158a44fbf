"""Inverted and shared wires, tied outputs and other chips give the right light and currents."""

import numpy as np
import pytest
from daemons import eventually
from displays import open_display
from virtual import PI, Virtual

from tlcmatrix.frames.kinds.text import TextSpec

RAMP = np.arange(256, dtype=np.uint8).reshape(8, 32)
BUSES = {
    "inverted": {"blank": 17, "blank_inverted": True},
    "inverted, LAT on a GPIO": {"blank": 17, "blank_inverted": True, "latch": 25},
    "LAT on BLANK": {"latch": "BLANK"},
    "both": {"blank": 17, "blank_inverted": True, "latch": "BLANK"},
}


@pytest.mark.parametrize("costs", [None, PI])
@pytest.mark.parametrize("bus", BUSES.values(), ids=BUSES)
def test_every_grey_is_right(bus, costs):
    virtual = Virtual(bus=bus, costs=costs)
    virtual.play(RAMP)
    virtual.settle()
    assert virtual.levels(64) == pytest.approx(RAMP, abs=1.5)
    assert not virtual.board.faults
    virtual.chain.darken()
    assert (virtual.board.is_blanked, virtual.board.latched) == (True, 0)


@pytest.mark.parametrize("has_edge_latch", [False, True])
@pytest.mark.parametrize("latch", ["CE0", 25])
def test_another_chip_is_right_whichever_latch_it_has(latch, has_edge_latch):
    virtual = Virtual(chain={"chip": "other", "peak_ma": 30}, bus={"latch": latch})
    virtual.board.wiring = virtual.wiring._replace(edge_latch=has_edge_latch)
    virtual.play(RAMP)
    assert virtual.levels(32) == pytest.approx(RAMP, abs=1)
    assert not virtual.board.faults


def test_tied_outputs_always_switch_together():
    virtual = Virtual(chain={"outputs_per_led": 3, "unused_outputs": [3]}, panel={"width": 6})
    virtual.play(RAMP[:, :6])
    levels = virtual.levels(32)
    # OUT0 to 2 are the first LED, and OUT4 to 15 four more. The sixth is on the next chip.
    expected = np.zeros((8, 32))
    expected[:, [0, 1, 2, *range(4, 19)]] = RAMP[:, :6].repeat(3, axis=1)
    assert levels == pytest.approx(expected, abs=1)


@pytest.mark.parametrize(
    ("chain", "peak_ma"),
    [({"outputs_per_led": 2}, 2 * 20.04), ({"chip": "other", "peak_ma": 60}, 60)],
)
def test_the_limits_count_the_whole_current_of_an_led(tmp_path, chain, peak_ma):
    with open_display(tmp_path, chain=chain, power={"led_max_ma": 2}) as display:
        display.show(TextSpec(text=" ", background="white"), "test")
        status = display.status()
    assert status.brightness.peak_ma == pytest.approx(peak_ma, rel=0.001)
    assert status.brightness.average_ma == pytest.approx(2, rel=0.001)
    assert status.current_ma == pytest.approx(2 * 256, rel=0.001)


def test_each_colours_heat_goes_by_its_own_supply(tmp_path):
    tables = {
        "panel": {"color": "rg", "width": 16, "height": 1, "chip_per_color": True},
        "power": {"led_supply_v": {"r": 3, "g": 12}, "led_forward_v": 2, "junction_max_c": 100},
    }
    with open_display(tmp_path, **tables) as display:
        display.show(TextSpec(text=" ", background="red"), "test")
        assert display.brightness().limited_by is None
        display.show(TextSpec(text=" ", background="lime"), "test")
        # 60 °C over 73.2 °C/W is 820 mW. The logic takes 61 mW, and 16 outputs drop 10 V each.
        assert display.brightness().average_ma == pytest.approx((820 - 61) / 160, rel=0.01)


def test_a_colour_that_the_panel_lacks_is_named_and_is_not_in_its_frame(tmp_path):
    with open_display(tmp_path, panel={"color": "rg"}) as display:
        assert "has no blue" in display.show(TextSpec(text="Hi", color="blue"), "test").unseen
        assert "has no blue" in display.status().dark
        assert not display.picture().any()
        assert "has no blue" in display.page("sea", "Hi", color="blue").unseen
        assert display.show(TextSpec(text="Hi", color="cyan"), "test").unseen is None


def test_an_amber_panel_is_mono_and_looks_amber(tmp_path):
    with open_display(tmp_path, panel={"color": "Amber"}) as display:
        display.show(TextSpec(text=" ", background="white"), "test")
        eventually(lambda: display.light()[0, 0].tolist() == [255, 168, 0])
        assert (display.status().panel.color, display.status().panel.hue) == ("mono", "#ffa800")
