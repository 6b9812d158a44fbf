from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from wirings import wirings

from tlcmatrix.config.chain import chip_channels
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.frames.leds.ledmap import build_map

STATIC = {"width": 3, "height": 2, "scan": 1}
TILED = {"width": 4, "height": 4, "scan": 1}


def mapped(folder=Path(), **tables):
    return build_map(parse_settings(tables, folder))


def drawn(leds, values):
    """Each pixel's value as the viewer sees the panel, with / between its lines."""
    grid = np.full((leds.y.max() + 1, leds.x.max() + 1), -1)
    grid[leds.y, leds.x] = values
    return " / ".join(" ".join(map(str, line)) for line in grid)


@given(
    st.integers(1, 20), st.integers(1, 9), st.integers(1, 9), st.sampled_from(["mono", "gr", "brg"])
)
def test_the_default_map_follows_the_documented_formula(width, height, scan, color):
    leds = mapped(panel={"width": width, "height": height, "scan": scan, "color": color})
    order = "r" if color == "mono" else color
    expected = {
        (x, y, "rgb".index(name), y % scan, ((y // scan) * width + x) * len(order) + c)
        for x in range(width)
        for y in range(height)
        for c, name in enumerate(order)
    }
    assert set(zip(leds.x, leds.y, leds.channel, leds.row, leds.index, strict=True)) == expected
    assert leds.chips == max(led[-1] for led in expected) // 16 + 1


@pytest.mark.parametrize(
    ("panel", "chain", "indices"),
    [
        ({}, {}, "0 1 2 / 3 4 5"),
        # Turned clockwise, the picture's top left corner lands on the wired top right.
        ({"rotate": 90}, {}, "2 5 / 1 4 / 0 3"),
        ({"rotate": 180}, {}, "5 4 3 / 2 1 0"),
        ({"rotate": 270}, {}, "3 0 / 4 1 / 5 2"),
        ({"mirror": True}, {}, "2 1 0 / 5 4 3"),
        ({"mirror": True, "rotate": 90}, {}, "5 2 / 4 1 / 3 0"),
        ({"serpentine": True}, {}, "0 1 2 / 5 4 3"),
        ({"swap_axes": True}, {}, "0 2 4 / 1 3 5"),
        ({"swap_axes": True, "serpentine": True}, {}, "0 3 4 / 1 2 5"),
        ({"height": 4, "scan": 2, "serpentine": True}, {}, "0 1 2 / 0 1 2 / 5 4 3 / 5 4 3"),
        ({}, {"reverse_outputs": True}, "15 14 13 / 12 11 10"),
        ({}, {"unused_outputs": [0, 3]}, "1 2 4 / 5 6 7"),
        ({}, {"unused_outputs": list(range(4, 16))}, "0 1 2 / 3 16 17"),
        ({}, {"unused_outputs": list(range(4, 16)), "reverse_chips": True}, "16 17 18 / 19 0 1"),
        ({}, {"chips": 3, "reverse_chips": True}, "32 33 34 / 35 36 37"),
    ],
)
def test_each_wiring_key_moves_the_outputs_as_documented(panel, chain, indices):
    leds = mapped(panel=STATIC | panel, chain=chain)
    assert drawn(leds, leds.index) == indices


def test_with_swapped_axes_the_row_switches_pick_columns():
    leds = mapped(panel={"width": 3, "height": 2, "swap_axes": True})
    assert (drawn(leds, leds.row), drawn(leds, leds.index)) == ("0 1 2 / 0 1 2", "0 0 0 / 1 1 1")


@pytest.mark.parametrize(
    ("modules", "indices"),
    [
        ({}, "0 1 4 5 / 2 3 6 7 / 8 9 12 13 / 10 11 14 15"),
        ({"start": "top-right"}, "4 5 0 1 / 6 7 2 3 / 12 13 8 9 / 14 15 10 11"),
        ({"start": "bottom-left"}, "8 9 12 13 / 10 11 14 15 / 0 1 4 5 / 2 3 6 7"),
        ({"direction": "vertical"}, "0 1 8 9 / 2 3 10 11 / 4 5 12 13 / 6 7 14 15"),
        ({"serpentine": True}, "0 1 4 5 / 2 3 6 7 / 12 13 8 9 / 14 15 10 11"),
        ({"rotate": 90}, "1 3 5 7 / 0 2 4 6 / 9 11 13 15 / 8 10 12 14"),
        ({"rotate": [0, 180]}, "0 1 7 6 / 2 3 5 4 / 8 9 15 14 / 10 11 13 12"),
        ({"mirror": True}, "1 0 5 4 / 3 2 7 6 / 9 8 13 12 / 11 10 15 14"),
        ({"width": 4, "rotate": 270}, "4 0 12 8 / 5 1 13 9 / 6 2 14 10 / 7 3 15 11"),
    ],
)
def test_the_order_of_modules_and_their_turn_are_separate(modules, indices):
    leds = mapped(panel=TILED, modules={"width": 2, "height": 2} | modules)
    assert drawn(leds, leds.index) == indices


def test_with_a_chip_per_color_the_chips_take_turns():
    leds = mapped(panel={"width": 32, "height": 1, "color": "grb", "chip_per_color": True})
    assert leds.channel.tolist() == ([1] * 16 + [0] * 16 + [2] * 16) * 2
    assert leds.x.tolist() == [*range(16)] * 3 + [*range(16, 32)] * 3


def test_a_map_file_is_turned_with_the_panel_and_read_only_once(tmp_path):
    (tmp_path / "a.csv").write_text("x,y,chip,output\n2,0,1,4\n0,1,0,9\n")
    settings = parse_settings({"panel": STATIC | {"map": "a.csv", "rotate": 90}}, tmp_path)
    (tmp_path / "a.csv").unlink()
    leds = build_map(settings)
    assert (leds.chips, drawn(leds, leds.index)) == (2, "20 -1 / -1 -1 / -1 9")


@given(wirings())
def test_any_wiring_gives_each_led_an_output_of_its_own(tables):
    settings = parse_settings(tables, Path())
    leds = build_map(settings)
    count = settings.panel.width * settings.panel.height * len(settings.panel.channels)
    assert len(set(zip(leds.x, leds.y, leds.channel, strict=True))) == count == len(leds.x)
    assert len(set(zip(leds.row, leds.index, strict=True))) == count
    assert set(leds.chip) <= set(range(leds.chips))
    assert not set(leds.output) & set(settings.chain.unused_outputs)
    colors = chip_channels(settings)
    assert all(color in colors[chip] for chip, color in zip(leds.chip, leds.channel, strict=True))
