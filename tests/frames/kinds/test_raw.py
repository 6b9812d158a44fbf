import pytest
from made_files.image_files import at, stage

from tlcmatrix.config.errors import UserError
from tlcmatrix.frames.kinds.raw import RawSpec, raw_pixels


def test_rgb_runs_row_by_row():
    pixels = raw_pixels(bytes(range(12)), "rgb24", 2, 2)
    assert pixels.tolist() == [[[0, 1, 2], [3, 4, 5]], [[6, 7, 8], [9, 10, 11]]]


def test_grey_fills_every_channel():
    content = RawSpec(data="AQI=", format="gray8").build(stage(1, 2))
    assert at(content).tolist() == [[[1, 1, 1]], [[2, 2, 2]]]


@pytest.mark.parametrize(
    ("size", "words"),
    [(0, "768 bytes.* is 0"), (769, "768 bytes.*32 x 8"), (256, "Use format gray8")],
)
def test_a_wrong_size_is_told_the_right_one(size, words):
    with pytest.raises(UserError, match=words):
        raw_pixels(bytes(size), "rgb24", 32, 8)
