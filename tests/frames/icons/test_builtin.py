import numpy as np
import pytest

from tlcmatrix.frames.icons.builtin import BUILTIN_NAMES, builtin_icon, icon_for_emoji


def test_there_are_icons_for_everyday_signs():
    assert len(BUILTIN_NAMES) >= 60
    assert {"sun", "cloud", "rain", "bell", "mail"} <= set(BUILTIN_NAMES)
    assert builtin_icon("no-such-icon", 8, False) is None


@pytest.mark.parametrize("rows", [7, 8])
@pytest.mark.parametrize("is_mono", [False, True])
def test_no_two_icons_look_alike(rows, is_mono):
    pictures = [builtin_icon(name, rows, is_mono) for name in BUILTIN_NAMES]
    assert {picture.shape for picture in pictures} == {(rows, 8, 4)}
    assert len({picture.tobytes() for picture in pictures}) == len(pictures)


def test_on_one_colour_an_icon_is_as_bright_as_white_text():
    for name in BUILTIN_NAMES:
        colours = np.unique(builtin_icon(name, 8, True).reshape(-1, 4), axis=0)
        assert colours.tolist() == [[0, 0, 0, 0], [255, 255, 255, 255]], name


def test_shading_is_lit_only_in_colour():
    pane = (1, 1)
    assert builtin_icon("window", 8, False)[pane][3] == 255
    assert builtin_icon("window", 8, True)[pane][3] == 0


def test_seven_rows_keep_the_clapper_of_the_bell():
    assert (builtin_icon("bell", 7, True)[-2:] == builtin_icon("bell", 8, True)[-2:]).all()


@pytest.mark.parametrize(
    ("rows", "size"), [(1, (1, 2)), (5, (5, 6)), (13, (8, 8)), (14, (14, 16)), (17, (16, 16))]
)
def test_an_icon_grows_by_whole_numbers_and_never_exceeds_its_rows(rows, size):
    assert builtin_icon("sun", rows, False).shape[:2] == size


@pytest.mark.parametrize(
    ("emoji", "name"),
    [("🔔", "bell"), ("🌧", "rain"), ("☀", "sun"), ("☀\ufe0f", "sun"), ("A", None)],
)
def test_an_emoji_names_its_icon(emoji, name):
    assert icon_for_emoji(emoji) == name
