import json

import pytest
from made_files.image_files import stage
from numpy.testing import assert_array_equal
from pydantic import TypeAdapter

from tlcmatrix.frames.core.content import Moment
from tlcmatrix.frames.kinds.specs import AnySpec

ADAPTER = TypeAdapter(AnySpec)
SCHEMA = ADAPTER.json_schema()
KINDS = ["text", "image", "clock", "progress", "chart", "pattern", "raw", "group", "playlist"]
KINDS += ["drawing", "effect"]


@pytest.mark.parametrize("kind", KINDS)
def test_an_example_of_each_kind_builds_and_comes_back_from_json(kind):
    name = SCHEMA["discriminator"]["mapping"][kind].rpartition("/")[2]
    board = stage(2, 2) if kind == "raw" else stage()
    fields = {"name": "corners"} if kind == "pattern" else SCHEMA["$defs"][name]["examples"][0]
    example = {"kind": kind, **fields}
    content = ADAPTER.validate_python(example).build(board)
    again = ADAPTER.validate_python(json.loads(content.spec.model_dump_json())).build(board)
    moment = Moment(1, 1_700_000_000)
    assert content.picture(moment).shape == (board.height, board.width, 4)
    assert content.brightest()[..., :3].any()
    assert_array_equal(again.picture(moment), content.picture(moment))
