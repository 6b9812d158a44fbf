import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_files.image_files import at, stage
from pydantic import ValidationError

from tlcmatrix.frames.kinds.chart import ChartSpec

numbers = st.floats(-1e100, 1e100)


def drawn(width, height, values, **options):
    picture = at(ChartSpec(values=values, **options).build(stage(width, height)))
    return ["".join(".#"[bool(pixel)] for pixel in row) for row in picture[..., 0]]


def test_bars_are_equally_wide_with_gaps():
    assert drawn(8, 3, [1, 3, 2]) == ["...##...", "...##.##", "##.##.##"]


def test_bars_hang_below_zero_and_null_is_a_gap():
    assert drawn(4, 3, [2, -1, None, 1]) == ["#...", "#..#", ".#.."]


def test_of_too_many_values_the_last_are_shown_and_set_the_scale():
    assert drawn(2, 2, [100, 1, 2]) == [".#", "##"]


def test_values_outside_the_range_are_clipped():
    assert drawn(3, 2, [5, 15, 99], min=10, max=20) == ["..#", ".##"]


def test_a_line_joins_its_values():
    assert drawn(5, 3, [20, 22, 20], style="line") == ["..#..", ".#.#.", "#...#"]
    assert drawn(2, 4, [0, 1], style="line") == [".#", ".#", "#.", "#."]


def test_a_line_breaks_at_null():
    assert drawn(5, 2, [0, 0, None, 1, 1], style="line") == ["...##", "##..."]


def test_equal_values_give_a_line_in_the_middle_and_zeros_give_no_bars():
    assert drawn(2, 3, [7, 7], style="line") == ["..", "##", ".."]
    assert drawn(2, 2, [0, 0]) == ["..", ".."]


def test_a_range_that_is_upside_down_is_refused():
    with pytest.raises(ValidationError, match="must be below max"):
        ChartSpec(values=[1], min=2, max=1)


@given(st.lists(numbers, min_size=1), st.integers(1, 40), st.integers(1, 9), st.none() | numbers)
def test_any_line_lights_every_column_and_any_bars_stay_in_the_area(values, width, height, low):
    with np.errstate(all="raise", under="ignore"):
        line = drawn(width, height, values, style="line", min=low)
        bars = drawn(width, height, values, max=low)
    assert all("#" in column for column in zip(*line, strict=True))
    assert [len(row) for row in bars] == [width] * height


@pytest.mark.parametrize(
    ("values", "heights"), [([0, 0.2, 0, 5], [0, 1, 0, 8]), ([-0.1, 0, -5], [1, 0, 8])]
)
def test_a_small_value_has_one_pixel_so_that_only_zero_looks_like_zero(values, heights):
    picture = ChartSpec(values=values).build(stage(len(values), 8)).brightest()
    assert (picture[..., 3] > 0).sum(axis=0).tolist() == heights
