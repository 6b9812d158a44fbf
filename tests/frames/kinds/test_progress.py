import pytest
from made_files.image_files import at, stage

from tlcmatrix.frames.kinds.progress import ProgressSpec


@pytest.mark.parametrize(("percent", "lit"), [(0, 0), (0.1, 1), (25, 8), (99.9, 31), (100, 32)])
def test_only_nothing_looks_empty_and_only_everything_looks_full(percent, lit):
    picture = at(ProgressSpec(percent=percent, color="red", background="blue").build(stage()))
    assert picture.tolist() == [[[255, 0, 0]] * lit + [[0, 0, 255]] * (32 - lit)] * 8


@pytest.mark.parametrize(
    ("direction", "lit"),
    [("right", [1, 0, 1, 0]), ("left", [0, 1, 0, 1]), ("up", [0, 0, 1, 1]), ("down", [1, 1, 0, 0])],
)
def test_the_bar_grows_in_its_direction(direction, lit):
    picture = at(ProgressSpec(percent=50, direction=direction).build(stage(2, 2)))
    assert (picture[..., 0] == 255).ravel().tolist() == lit
