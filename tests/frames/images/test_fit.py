import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from made_files.image_files import built, noise, saved, shown
from numpy.testing import assert_allclose, assert_array_equal

from tlcmatrix.frames.core.content import Moment

FITS = ["contain", "cover", "stretch"]
sides = st.integers(1, 24)


def enlarged(pixels, down, across):
    return pixels.repeat(down, 0).repeat(across, 1)


@pytest.mark.parametrize("fit", FITS)
def test_an_image_of_the_stages_size_is_shown_pixel_for_pixel(fit):
    pixels = noise(8, 32, 4)
    assert_array_equal(built(saved(pixels), fit=fit).picture(Moment(0, 0)), pixels)


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize("factor", [2, 3, 7, 25])
def test_pixel_art_stays_sharp_up_and_down(fit, factor):
    art = noise(8, 32, 3)
    large = enlarged(art, factor, factor)
    assert_array_equal(shown(saved(large), fit=fit), art)
    assert_array_equal(shown(saved(art), 32 * factor, 8 * factor, fit=fit), large)


def test_contain_centres_on_a_transparent_ground():
    icon = noise(8, 8, 3)
    picture = built(saved(icon)).picture(Moment(0, 0))
    assert_array_equal(picture[:, 12:20, :3], icon)
    assert np.flatnonzero(picture.any(axis=(0, 2))).tolist() == list(range(12, 20))


def test_cover_crops_whole_pixels():
    wide = noise(8, 35, 3)
    assert_array_equal(shown(saved(wide), fit="cover"), wide[:, 1:33])


def test_fine_chequers_give_half_the_light():
    chequers = np.indices((64, 256)).sum(axis=0) % 2 * 255
    # Half of full light is 188 in sRGB; the mean of the codes would be 128.
    assert (shown(saved(chequers)) == 188).all()


def test_the_colour_of_a_transparent_pixel_does_not_bleed():
    data = saved([[[255, 0, 0, 255], [0, 255, 0, 0], [0, 255, 0, 0], [0, 255, 0, 0]]])
    assert built(data, 1, 1).picture(Moment(0, 0)).tolist() == [[[255, 0, 0, 64]]]


def mean_light(pixels, width, height):
    """Enlarge until each LED covers whole pixels, and average those."""
    codes = enlarged(pixels, height, width) / 255
    light = np.where(codes <= 0.04045, codes / 12.92, ((codes + 0.055) / 1.055) ** 2.4)
    mean = light.reshape(height, pixels.shape[0], width, pixels.shape[1]).mean(axis=(1, 3))
    return 255 * np.where(mean <= 0.0031308, mean * 12.92, 1.055 * mean ** (1 / 2.4) - 0.055)


@given(sides, sides, sides, sides)
def test_each_led_gives_the_mean_light_of_its_area(across, down, width, height):
    pixels = noise(down, across)
    picture = shown(saved(pixels), width, height, fit="stretch")
    assert_allclose(picture[..., 0], mean_light(pixels, width, height), atol=0.55)


@pytest.mark.parametrize("height", [3, 47])
def test_an_image_read_in_strips_has_no_seams(height):
    pixels = noise(31, 9001)
    picture = shown(saved(pixels), 1, height, fit="stretch")
    assert_allclose(picture[..., 0], mean_light(pixels, 1, height), atol=0.55)


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize("shape", [(1, 1), (1, 60_000), (60_000, 1)])
def test_a_sliver_still_shows(shape, fit):
    assert shown(saved(np.full(shape, 200)), fit=fit).max() == 200
