import pytest
from made_files.image_files import at, stage
from pydantic import ValidationError

from tlcmatrix.config.errors import UserError
from tlcmatrix.frames.core.content import Moment
from tlcmatrix.frames.kinds.drawing import DrawingSpec


def dots(*shapes, **fields):
    picture = at(DrawingSpec(shapes=shapes, **fields).build(stage(5, 5)))
    return " ".join("".join(".#"[int(dot.any())] for dot in row) for row in picture)


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ({"pixel": [1, 0]}, ".#... ..... ..... ..... ....."),
        ({"pixel": [-1, 0]}, "..... ..... ..... ..... ....."),
        ({"line": [-9, -9, 3, 3]}, "#.... .#... ..#.. ...#. ....."),
        ({"box": [0, 1, 4, 3]}, "..... ####. #..#. ####. ....."),
        ({"box": [0, 0, 2, 2], "fill": True, "at": [3, 3]}, "..... ..... ..... ...## ...##"),
        ({"box": [1, 1, 3, 1]}, "..... .###. ..... ..... ....."),
        ({"box": [1, 1, 1, 2]}, "..... .#... .#... ..... ....."),
        ({"box": [1, 1, 0, 3]}, "..... ..... ..... ..... ....."),
        ({"circle": [2, 2, 2]}, ".###. #...# #...# #...# .###."),
        ({"circle": [2, 2, 2], "fill": True}, ".###. ##### ##### ##### .###."),
        ({"circle": [2, 2, 0]}, "..... ..... ..#.. ..... ....."),
        ({"text": "T", "at": [1, 0]}, ".###. ..#.. ..#.. ..#.. ..#.."),
        ({"text": "T", "at": [-1, -3]}, "#.... #.... ..... ..... ....."),
        ({"bitmap": ["#.#", ".#"], "at": [3, 0]}, "...#. ....# ..... ..... ....."),
        ({"bitmap": [["red", None, "blue"]]}, "#.#.. ..... ..... ..... ....."),
    ],
)
def test_a_shape_lights_its_dots(shape, expected):
    assert dots(shape) == expected


def test_scale_enlarges_each_dot():
    assert dots({"line": [0, 0, 2, 2]}, scale=2) == "##... ##... ..##. ..##. ....#"


def test_later_shapes_cover_earlier_on_a_transparent_ground():
    shapes = [{"line": [0, 0, 1, 0]}, {"pixel": [1, 0], "color": "blue"}]
    content = DrawingSpec(shapes=shapes, color="red").build(stage(3, 1, panel={"color": "rgb"}))
    assert content.picture(Moment(0, 0)).tolist() == [[[255, 0, 0, 255], [0, 0, 255, 255], [0] * 4]]


def test_blue_is_bright_on_one_colour():
    content = DrawingSpec(shapes=[{"pixel": [0, 0]}], color="blue").build(stage(1, 1))
    assert at(content).tolist() == [[[255, 255, 255]]]


@pytest.mark.parametrize(
    ("shapes", "cause"),
    [
        ([{}], "exactly one of pixel"),
        ([{"pixel": [0, 0], "text": "a"}], "exactly one of pixel"),
        ([{"bitmap": ["0110"]}], "only # for a lit dot"),
        ([{"bitmap": ["#" * 200] * 200}], "Send an image"),
        ([{"text": "a"}] * 33, "more than 32 texts"),
    ],
)
def test_a_bad_drawing_is_refused_with_the_cause(shapes, cause):
    with pytest.raises(ValidationError, match=cause):
        DrawingSpec(shapes=shapes)


def test_a_missing_font_names_its_shape():
    with pytest.raises(UserError, match="Shape 2: There is no font"):
        dots({"pixel": [0, 0]}, {"text": "a", "font": "nosuchfont"})


def test_a_character_that_no_font_has_gets_a_hint():
    [hint] = DrawingSpec(shapes=[{"text": "\U00013000"}] * 2).build(stage()).hints
    assert "\U00013000" in hint
