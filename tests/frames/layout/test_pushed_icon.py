import numpy as np
import pytest
from lettering import built, ink

# 59 columns that start at 16, and move one a second: 91 seconds a round.
LONG = {"text": "8" * 15, "size": 5, "speed": 1}


@pytest.mark.parametrize("push", ["once", "always"])
def test_a_scrolling_text_pushes_its_icon_out(push):
    pushed, alone = built(**LONG, icon="bell", push_icon=push), built(**LONG)
    bell = ink(built(**LONG, icon="bell"))[:, :8]
    assert np.array_equal(ink(pushed, 7)[:, :8], bell)
    assert np.array_equal(ink(pushed, 10)[:, :5], bell[:, 3:])
    assert np.array_equal(ink(pushed, 20), ink(alone, 20))
    for second_round_s in (80, 93):
        assert np.array_equal(ink(pushed, second_round_s)[:, :8], bell & (push == "always"))


def test_a_text_that_stands_leaves_it():
    assert np.array_equal(
        ink(built("8", icon="bell", push_icon="always"), 3), ink(built("8", icon="bell"))
    )
