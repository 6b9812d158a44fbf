from io import BytesIO

import numpy as np
import pytest
from made_files.image_files import (
    animated,
    apart,  # noqa: F401
    at,
    built,
    delays_ms,
    gif,
    gif_frame,
    noise,
    saved,
    stage,
)
from numpy.testing import assert_array_equal
from PIL import Image

from tlcmatrix.frames.core.content import Moment
from tlcmatrix.frames.core.memory_budget import kept_bytes
from tlcmatrix.frames.kinds.image import ImageSpec

WHITE, RED, BLUE = 1, 2, 3
LETTERS = {(0, 0, 0): ".", (255, 255, 255): "W", (255, 0, 0): "R", (0, 0, 255): "B"}


def strips(data):
    """Each 100 ms frame of a 4 x 1 animation, as letters."""
    content = built(data, 4, 1)
    rows = (at(content, n / 10)[0].tolist() for n in range(round(content.cycle_s * 10)))
    return ["".join(LETTERS[tuple(pixel)] for pixel in row) for row in rows]


@pytest.mark.parametrize("cropped", [False, True])
@pytest.mark.parametrize(
    ("disposal", "expected"),
    [
        (0, ["R...", "RR..", "RRR."]),
        (1, ["R...", "RR..", "RRR."]),
        (2, ["R...", ".R..", "..R."]),
        (3, ["R...", ".R..", "..R."]),
    ],
)
def test_a_moving_dot_leaves_a_trail_only_where_the_gif_asks(disposal, expected, cropped):
    frames = [
        gif_frame([[RED]], left=x, disposal=disposal)
        if cropped
        else gif_frame([np.where(np.arange(4) == x, RED, WHITE)], 0, 0, 0, disposal, WHITE)
        for x in range(3)
    ]
    assert strips(gif(4, 1, frames, background=WHITE)) == expected


def test_each_frame_of_a_gif_has_its_own_disposal():
    frames = [
        gif_frame([[BLUE] * 4], disposal=1),
        gif_frame([[RED]], left=0, disposal=3),
        gif_frame([[RED]], left=1, disposal=2),
        gif_frame([[RED]], left=2, disposal=0),
        gif_frame([[WHITE, WHITE]], left=3),
    ]
    assert strips(gif(4, 1, frames)) == ["BBBB", "RBBB", "BRBB", "B.RB", "B.RW"]


def test_gif_delays_are_a_browsers():
    frames = [gif_frame([[RED]], delay_ms=delay) for delay in (None, 0, 10, 20, 500, None)]
    assert delays_ms(built(gif(1, 1, frames))) == [100, 100, 100, 20, 500, 100]


def test_an_interlaced_gif_without_its_last_byte_is_whole():
    greys = noise(32, 32)
    data = saved(greys, "GIF", interlace=True)[:-1]
    assert_array_equal(at(built(data, 32, 32))[..., 0], greys)


@pytest.mark.parametrize("format", ["GIF", "PNG", "WEBP"])
def test_an_animation_keeps_its_pixels_and_timing_and_repeats(format):
    frames = [noise(8, 32, 3, seed=seed) for seed in range(3)]
    content = built(animated(frames, format, duration=[40, 250, 10], lossless=True))
    assert delays_ms(content) == [40, 250, 100]
    for elapsed_s, index in [(0, 0), (0.039, 0), (0.04, 1), (0.29, 2), (0.39, 0), (39_000.05, 1)]:
        assert_array_equal(at(content, elapsed_s), frames[index])


def test_waking_when_told_shows_every_frame_once():
    content = built(animated([[[n]] for n in range(7)], "PNG", duration=30), 1, 1)
    elapsed_s = 86_400 * 21.0  # a whole number of plays
    for n in range(700):
        assert at(content, elapsed_s).max() == n % 7
        elapsed_s += content.holds_s(Moment(elapsed_s, 0))


def test_an_apngs_poster_is_not_played():
    data = animated([[[9]], [[50]], [[90]]], "PNG", default_image=True, duration=100)
    assert [at(built(data, 1, 1), s).max() for s in (0, 0.1, 0.2)] == [50, 90, 50]


def test_a_half_transparent_apng_frame_over_an_opaque_one_is_opaque():
    data = animated([[[[255, 0, 0, 255]]], [[[0, 0, 255, 51]]]], "PNG", blend=1, duration=100)
    assert built(data, 1, 1).picture(Moment(0.1, 0)).tolist() == [[[204, 0, 51, 255]]]


@pytest.mark.parametrize("disposal", [0, 1, 2])
def test_an_apng_of_a_moving_dot_leaves_no_trail(disposal):
    frames = np.eye(3, 4)[:, None, :, None] * (255, 0, 0, 255)
    data = animated(frames, "PNG", disposal=disposal, duration=100)
    assert strips(data) == ["R...", ".R..", "..R."]


def test_the_saved_spec_is_an_apng_with_the_same_pixels_and_timing():
    frames = [noise(40, 60, 4, seed=seed) for seed in (0, 1, 2)]
    content = built(animated(frames, "WEBP", duration=[33, 70_000, 11], lossless=True))
    again = ImageSpec.model_validate_json(content.spec.model_dump_json()).build(stage())
    assert delays_ms(again) == [33, 70_000, 11]
    other_reader = Image.open(BytesIO(content.spec.data))
    for index, elapsed_s in enumerate([0, 1, 70.04]):
        other_reader.seek(index)
        picture = content.picture(Moment(elapsed_s, 0))
        assert_array_equal(again.picture(Moment(elapsed_s, 0)), picture)
        assert_array_equal(np.asarray(other_reader), picture)


def test_the_brightest_frame_is_the_one_with_most_light():
    # The even grey has the larger sum of codes, but two white pixels give more light.
    frames = [[[140] * 4], [[255, 255, 0, 0]], [[0] * 4]]
    content = built(animated(frames, "PNG", duration=100), 4, 1)
    assert content.brightest()[0, :, 0].tolist() == [255, 255, 0, 0]


def test_a_large_gif_of_two_thousand_frames_is_kept_at_the_stages_size():
    chequers = gif_frame(np.indices((500, 500)).sum(axis=0) % 2, delay_ms=20)
    dots = [gif_frame(np.full((50, 50), RED), 50 * x, 0, 20, disposal=3) for x in range(10)]
    content = built(gif(500, 500, [chequers, *(dots * 200)[:1999]]), 10, 10)
    assert content.cycle_s == pytest.approx(40)
    assert kept_bytes(content) < 2000 * 10 * 10 * 4
    last = at(content, 39.99)
    assert last[0, 8].tolist() == [255, 0, 0]
    # Sampled chequers are still about half of the light, which is code 188.
    assert np.abs(last[1:].astype(int) - 188).max() <= 3


def test_after_its_plays_an_animation_rests_on_its_last_frame_and_that_is_saved():
    content = built(animated([[[10]], [[20]]], "PNG", duration=100), 1, 1, repeat=2)
    again = content.spec.build(stage(1, 1))
    assert [at(again, n / 10).max() for n in range(7)] == [10, 20, 10, 20, 20, 20, 20]
    assert [again.holds_s(Moment(s, 0)) for s in (0.3, 0.4)] == pytest.approx([0.1, np.inf])
