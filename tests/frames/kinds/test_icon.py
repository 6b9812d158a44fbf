import base64
from dataclasses import replace

import numpy as np
import pytest
from made_files.image_files import animated, at, noise, saved, stage
from numpy.testing import assert_array_equal

from tlcmatrix.config.errors import UserError
from tlcmatrix.frames.icons.builtin import builtin_icon
from tlcmatrix.frames.kinds.clock import ClockSpec
from tlcmatrix.frames.kinds.text import TextSpec

RGB = {"panel": {"color": "rgb"}}
RED_SQUARE = saved(np.full((8, 8, 3), (200, 0, 0)))


def text(message, on=None, **fields):
    return TextSpec(text=message, **fields).build(on or stage(**RGB))


def encoded(data):
    return base64.b64encode(data).decode()


def test_the_icon_stands_while_the_text_scrolls_beside_it():
    content = text("Someone is at the door", icon="bell")
    alone = text("Someone is at the door", stage(23, 8, **RGB))
    for elapsed_s in (0, 0.7, 1.9):
        picture = at(content, elapsed_s)
        assert_array_equal(picture[:, :8], builtin_icon("bell", 8, False)[..., :3])
        assert not picture[:, 8].any()
        assert_array_equal(picture[:, 9:], at(alone, elapsed_s))
    assert content.cycle_s == alone.cycle_s


def test_a_clock_takes_an_icon():
    picture = at(ClockSpec(icon="sun").build(stage(**RGB)), 0)
    assert_array_equal(picture[:, :8], builtin_icon("sun", 8, False)[..., :3])
    assert picture[:, 9:].any()


@pytest.mark.parametrize(("size", "side"), [((32, 16), 8), ((64, 16), 16), ((128, 20), 16)])
def test_an_icon_grows_by_whole_factors_while_the_text_keeps_its_room(size, side):
    red = at(text("1", stage(*size, **RGB), icon=encoded(RED_SQUARE), color="blue"), 0)[..., 0]
    assert (red == 200).sum() == (red > 0).sum() == side * side


def test_with_no_text_the_icon_has_the_middle_even_where_a_text_has_no_room():
    assert (at(text("", icon=encoded(RED_SQUARE)), 0)[:, 12:20, 0] == 200).all()
    for size in ((8, 8), (5, 7), (1, 1)):
        assert at(text("", stage(*size), icon="sun"), 0).any()
    with pytest.raises(UserError, match="no room"):
        text("1", stage(8, 8), icon="sun")


@pytest.mark.parametrize("icon", ["rain", encoded(RED_SQUARE)])
@pytest.mark.parametrize(("color", "level"), [("white", 255), ("blue", 255), ("gray", 128)])
def test_on_one_colour_the_icon_is_as_bright_as_the_text(icon, color, level):
    picture = at(text("1", stage(), icon=icon, color=color), 0)
    assert picture[:, :8].max(axis=(0, 1)).tolist() == [level] * 3 == [picture[:, 9:].max()] * 3


def test_a_stored_animation_hides_a_built_in_icon_and_does_not_set_the_length():
    file = animated([np.full((8, 8), level) for level in (50, 90)], "GIF", duration=200, loop=0)
    content = text("1", replace(stage(**RGB), icons={"sun": file}), icon="sun")
    assert [at(content, s)[0, 0, 0] for s in (0, 0.2, 0.4)] == [50, 90, 50]
    assert content.cycle_s is None


def test_a_photo_as_an_icon_is_saved_small_and_looks_the_same():
    content = text("1", icon=encoded(saved(noise(200, 200, 3))))
    assert len(content.spec.icon) < 8000
    assert_array_equal(at(content.spec.build(stage(**RGB)), 0), at(content, 0))


def test_an_unknown_icon_gets_a_hint():
    with pytest.raises(UserError, match="Did you mean bell"):
        text("1", icon="belll")


def test_the_background_is_even_behind_icon_and_text():
    picture = at(text("1", icon="sun", background="#0000ff80"), 0)
    assert (picture[0, [8, 9, 31]] == (0, 0, 128)).all()


def test_a_progress_bar_runs_under_the_text_and_right_of_the_icon():
    picture = at(text("Wash", stage(41, 8, **RGB), icon="bell", progress=25, color="lime"), 0)
    assert picture[7, 9:, 1].tolist() == [255] * 8 + [0x20] * 24
    assert picture[:6, 9:].any()
    assert not picture[6, 9:].any()


def test_an_empty_icon_as_a_template_gives_it_is_no_icon():
    assert_array_equal(at(text("Hi", icon=""), 0), at(text("Hi"), 0))


@pytest.mark.parametrize(("size", "rows"), [((5, 7), 8), ((8, 8), 7)])
def test_pixel_art_stays_sharp_on_a_panel_of_another_height(size, rows):
    chequers = np.indices(size[::-1]).sum(axis=0) % 2 * 255
    picture = at(text("1", stage(32, rows), icon=encoded(saved(chequers))), 0)
    assert set(picture[:, : size[0]].flat) == {0, 255}
