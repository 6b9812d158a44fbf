import math

import numpy as np
import pytest
from made_files.image_files import at, noise, saved, stage
from numpy.testing import assert_array_equal

from tlcmatrix.config.errors import UserError
from tlcmatrix.frames.core.content import Moment
from tlcmatrix.frames.kinds.group import GroupSpec

RGB = {"panel": {"color": "rgb"}}


def fill(color, **options):
    return {"content": {"kind": "progress", "percent": 100, "color": color}, **options}


def group(*parts, size=(2, 1)):
    return GroupSpec(parts=parts).build(stage(*size, **RGB))


def test_a_heading_stands_while_the_line_under_it_scrolls():
    heading = {"content": {"kind": "text", "text": "Bus"}, "region": "0,0,32,8"}
    line = {"content": {"kind": "text", "text": "is ten minutes late"}, "region": "0,8,32,8"}
    content = group(heading, line, size=(32, 16))
    early, late = at(content, 0), at(content, 1)
    assert early[:8].any()
    assert_array_equal(early[:8], late[:8])
    assert not np.array_equal(early[8:], late[8:])
    assert content.cycle_s == group(line, size=(32, 16)).cycle_s > 1


def test_a_later_part_covers_an_earlier_one_and_the_rest_stays_transparent():
    content = group(
        fill("blue", region="0,0,2,1"), fill("red", region="1,0,2,1", opacity=0.2), size=(4, 1)
    )
    assert content.picture(Moment(0, 0))[0].tolist() == [
        [0, 0, 255, 255], [51, 0, 204, 255], [255, 0, 0, 51], [0, 0, 0, 0]
    ]  # fmt: skip
    assert content.holds_s(Moment(0, 0)) == math.inf


def test_a_part_blinks_and_waiting_always_reaches_the_change():
    content, elapsed_s = group(fill("red", blink="300ms")), 0.0
    for turn in range(100):
        assert at(content, elapsed_s)[0, 0, 0] == (0 if turn % 2 else 255)
        elapsed_s += content.holds_s(Moment(elapsed_s, 0))
    assert elapsed_s == pytest.approx(15)


def test_a_part_pulses():
    content = group(fill("red", pulse=6))
    assert [at(content, s)[0, 0, 0] for s in (0, 1, 3, 5, 6)] == [255, 191, 0, 191, 255]


def test_the_brightest_picture_has_what_a_dark_blinking_part_uncovers():
    assert (group(fill("white"), fill("black", blink=1)).brightest() == 255).all()


def test_a_part_outside_the_group_is_named():
    with pytest.raises(UserError, match=r"Part 2: .*2 x 1"):
        group(fill("red"), fill("red", region="1,0,2,1"))


def test_a_photo_in_a_group_is_saved_small():
    content = group({"content": {"kind": "image", "data": saved(noise(200, 200, 3))}})
    assert len(content.spec.model_dump_json()) < 1000
