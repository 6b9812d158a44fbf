import numpy as np
import pytest
from made_files.image_files import at, stage
from pydantic import ValidationError

from tlcmatrix.cli.commands import effect as command
from tlcmatrix.frames.core.content import Moment
from tlcmatrix.frames.core.current_draw import load
from tlcmatrix.frames.kinds.effect import EFFECTS, EffectSpec

RGB = {"panel": {"color": "rgb"}}
each_effect = pytest.mark.parametrize("name", EFFECTS)


@each_effect
def test_an_effect_moves_in_grey_and_depends_only_on_the_time(name):
    one, other = (EffectSpec(name=name).build(stage()) for _ in range(2))
    times_s = [1, 1.6, 2.4, 100.2, 3e8]
    forwards = [at(one, t) for t in times_s]
    backwards = [at(other, t) for t in reversed(times_s)]
    assert np.array_equal(forwards, backwards[::-1])
    assert len({picture.tobytes() for picture in forwards}) == len(times_s)
    assert np.ptp(forwards, axis=3).max() == 0
    assert np.min(forwards) < 30 < 220 < np.max(forwards)


@each_effect
@pytest.mark.parametrize("size", [(1, 1), (16, 1), (1, 16), (5, 7), (257, 65)])
def test_an_effect_fills_a_panel_of_any_shape(name, size):
    content = EffectSpec(name=name).build(stage(*size))
    assert content.picture(Moment(5, 0)).shape == content.brightest().shape == (*size[::-1], 4)


@each_effect
@pytest.mark.parametrize("tables", [{}, RGB])
def test_no_frame_draws_more_than_the_brightest_and_some_come_near(name, tables):
    board = stage(**tables)
    content = EffectSpec(name=name).build(board)
    most = max(load(content.picture(Moment(0.28 * n, 0)), board.settings) for n in range(500))
    assert most <= load(content.brightest(), board.settings) <= 2.5 * most


def test_a_picture_stays_as_long_as_it_says():
    content, elapsed_s = EffectSpec(name="plasma").build(stage()), 0.013
    for _ in range(50):
        holds_s = content.holds_s(Moment(elapsed_s, 0))
        assert np.array_equal(at(content, elapsed_s), at(content, elapsed_s + holds_s - 1e-4))
        assert not np.array_equal(at(content, elapsed_s), at(content, elapsed_s + holds_s))
        elapsed_s += holds_s


def test_speed_brightness_and_palette():
    def picture(elapsed_s, **fields):
        return at(EffectSpec(name="fire", **fields).build(stage(**RGB)), elapsed_s).astype(int)

    assert np.array_equal(picture(1, speed=2), picture(2))
    assert np.abs(picture(1, brightness=50) - picture(1) / 2).max() <= 1.5
    assert picture(1, palette="Blue").max(axis=(0, 1)).tolist()[:2] == [0, 0]
    assert picture(1, palette=["lime", "blue"]).any(axis=(0, 1)).tolist() == [False, True, True]


@pytest.mark.parametrize("name", ["rain", "snow", "frost"])
def test_weather_leaves_most_of_a_text_under_it_clear(name):
    alpha = EffectSpec(name=name).build(stage()).picture(Moment(2, 0))[..., 3]
    assert (alpha == 0).mean() > 0.5


def test_life_follows_conways_rules():
    content = EffectSpec(name="life").build(stage())
    now, then = (at(content, t)[..., 0] == 255 for t in (0.08, 0.24))
    near = sum(np.roll(now, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1) if x or y)
    assert then.any()
    assert np.array_equal(then, (near == 3) | (now & (near == 2)))


@pytest.mark.parametrize(
    ("fields", "advice"), [({"name": "lava"}, "fire, plasma"), ({"palette": "sea"}, "ocean")]
)
def test_an_unknown_name_lists_the_known(fields, advice):
    with pytest.raises(ValidationError, match=advice):
        EffectSpec(**{"name": "fire", **fields})


@each_effect
def test_the_commands_help_names_it(name):
    assert name in command.__doc__.partition("examples:")[0]
