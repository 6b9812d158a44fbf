from pathlib import Path
from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from wirings import wirings

from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.frames.core.content import Moment, Stage
from tlcmatrix.frames.kinds.pattern import PatternName, PatternSpec
from tlcmatrix.frames.leds.encoder import Encoder


def built(name, step=1, **tables):
    settings = parse_settings(tables, Path())
    return PatternSpec(name=name, step=step).build(Stage(*settings.canvas_size, settings))


def shown(content, elapsed_s=0):
    return content.picture(Moment(elapsed_s, 0))[..., :3]


def art(picture):
    marks = {0: " ", 255: "#"}
    return ["".join(marks.get(value, ".") for value in line) for line in picture[..., 0]]


@given(wirings(), st.integers(0, 500))
def test_the_walk_lights_one_output_at_a_time_in_the_chains_order(tables, step):
    encoder = Encoder(parse_settings(tables, Path()))
    outputs = np.flatnonzero(encoder.levels(shown(built("white", **tables))))
    lit = np.flatnonzero(encoder.levels(shown(built("walk", **tables), step)))
    assert lit.tolist() == [outputs[step % len(outputs)]]


def test_each_module_shows_its_number_in_turn():
    content = built(
        "modules",
        panel={"width": 10, "height": 7},
        modules={"width": 5, "height": 7, "start": "top-right"},
    )
    zero = [".....", ".###.", ".#.#.", ".#.#.", ".#.#.", ".###.", "....."]
    one = [".....", "..#..", ".##..", "..#..", "..#..", ".###.", "....."]
    assert art(shown(content, 0)) == [" " * 5 + line for line in zero]
    assert art(shown(content, 1)) == [line + " " * 5 for line in one]


def test_a_chip_too_small_for_its_number_is_lit_whole():
    content = built("chips", panel={"width": 16, "height": 2, "scan": 1})
    assert art(shown(content, 1)) == [" " * 16, "#" * 16]


@pytest.mark.parametrize(
    ("name", "lines"),
    [
        ("rows", ["      ", "######", "      ", "      ", "      ", "      "]),
        ("columns", [" #    "] * 6),
        ("ghosting", ["#     ", " #    ", "  #   ", "   #  ", "    # ", "     #"]),
        ("corners", ["####  ", "#     ", "###   ", "#     ", "#     ", "      "]),
        ("white", ["######"] * 6),
    ],
)
def test_patterns_one_step_in(name, lines):
    assert art(shown(built(name, panel={"width": 6, "height": 6}), 1)) == lines


def test_with_room_for_it_the_f_stands_clear_inside_a_border():
    assert art(shown(built("corners", panel={"width": 9, "height": 9, "scan": 3}))) == [
        "#########",
        "#       #",
        "# ####  #",
        "# #     #",
        "# ###   #",
        "# #     #",
        "# #     #",
        "#       #",
        "#########",
    ]


@pytest.mark.parametrize("size", [{"width": 4, "height": 1}, {"width": 1, "height": 4}])
def test_the_ramp_runs_from_black_to_white_along_the_longer_side(size):
    assert shown(built("ramp", panel=size))[..., 0].ravel().tolist() == [0, 85, 170, 255]


def test_colors_shows_the_panels_own_colours_and_then_all():
    content = built("colors", panel={"color": "gr"})
    colors = [shown(content, step)[0, 0].tolist() for step in range(4)]
    assert colors == [[255, 0, 0], [0, 255, 0], [255, 255, 255], [255, 0, 0]]


def test_waiting_as_long_as_a_step_holds_reaches_the_next():
    content, elapsed_s = built("columns", step=0.1), 0.0
    for column in range(32):
        assert np.flatnonzero(shown(content, elapsed_s)[0, :, 0]).tolist() == [column]
        elapsed_s += content.holds_s(Moment(elapsed_s, 0))
    assert elapsed_s == pytest.approx(content.cycle_s)


def test_on_a_wall_the_pattern_is_drawn_where_this_panel_is():
    canvas = {"width": 5, "height": 2, "x": 2, "y": 1}
    content = built("white", panel={"width": 2, "height": 1}, canvas=canvas)
    assert art(shown(content)) == ["     ", "  ## "]


@given(wirings(), st.sampled_from(get_args(PatternName)), st.integers(0, 50))
def test_no_step_of_any_pattern_draws_more_than_its_brightest(tables, name, step):
    content, encoder = built(name, **tables), Encoder(parse_settings(tables, Path()))
    brightest = encoder.levels(content.brightest()[..., :3])
    assert encoder.levels(shown(content, step)).sum() <= brightest.sum()
