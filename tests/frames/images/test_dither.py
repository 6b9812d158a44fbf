import numpy as np
import pytest
from made_files.image_files import at, saved, stage

from tlcmatrix.frames.core.content import Moment
from tlcmatrix.frames.kinds.image import ImageSpec


def dithered(pixels, color="rgb", **refresh):
    board = stage(len(pixels[0]), len(pixels), refresh=refresh, panel={"color": color})
    return ImageSpec(data=saved(pixels), dither=True).build(board)


@pytest.mark.parametrize("gamma", [1.0, 2.2])
@pytest.mark.parametrize("bits", [1, 2, 4])
def test_each_area_gives_the_light_of_its_grey(bits, gamma):
    greys = np.arange(256)
    picture = at(dithered(np.tile(greys.repeat(8), (8, 1)), bits=bits, gamma=gamma))
    top = 2**bits - 1
    levels = np.rint((picture[..., 0] / 255) ** gamma * top).reshape(8, 256, 8)
    # 64 pixels can mix two levels to within half of a 64th.
    assert np.abs(levels.mean(axis=(0, 2)) - (greys / 255) ** gamma * top).max() <= 1 / 128 + 1e-9
    assert (levels.max(axis=(0, 2)) - levels.min(axis=(0, 2))).max() == 1


def test_a_mono_panel_dithers_the_luminance():
    picture = at(dithered(np.full((8, 8, 3), (0, 255, 0)), "mono", bits=1, gamma=1.0))
    # Green has 71.5 % of white's light, which is code 220: 55 of 64 pixels.
    assert (picture == 255).all(axis=2).sum() == 55
    assert (picture == 0).all(axis=2).sum() == 9


def test_transparent_stays_transparent():
    content = dithered([[[255, 255, 255, 0], [255, 0, 0, 255]]], bits=1)
    assert content.picture(Moment(0, 0)).tolist() == [[[0, 0, 0, 0], [255, 0, 0, 255]]]
