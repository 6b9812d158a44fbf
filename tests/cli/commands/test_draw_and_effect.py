"""`draw` and `effect`, against the installed daemon."""

import json

import numpy as np
import pytest

RED, BLUE = (255, 0, 0), (0, 0, 255)


def run(daemon, *arguments, **options):
    done = daemon.cli(*arguments, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return daemon.picture()


def test_a_colour_holds_for_the_shapes_after_it(daemon):
    picture = run(daemon, "draw", "pixel:31,7", "red", "block:-1,0,3,2", "line:4,0,4,7", "blue",
                  "text:9,1,A, B: C")  # fmt: skip
    assert picture[7, 31].tolist() == [255, 255, 255]
    assert (picture == RED).all(axis=2).sum() == 2 * 2 + 8
    rows, columns = np.nonzero((picture == BLUE).all(axis=2))
    assert (rows.min(), columns.min()) == (1, 9)
    assert columns.max() > 24


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_shapes_come_from_a_file_or_standard_input(daemon, tmp_path, encoding):
    shapes = [{"pixel": [1, 1]}]
    (tmp_path / "dot.json").write_text(json.dumps(shapes), encoding)
    picture = run(daemon, "draw", tmp_path / "dot.json", "--color", "red", "--scale", "2")
    assert np.argwhere(picture).tolist() == [[2, 2, 0], [2, 3, 0], [3, 2, 0], [3, 3, 0]]
    whole = json.dumps({"kind": "drawing", "shapes": shapes, "color": "blue"}).encode(encoding)
    assert np.argwhere(run(daemon, "draw", "-", stdin=whole)).tolist() == [[1, 1, 2]]


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("draw box:1,2", "Write box:X,Y,W,H"),
        ("draw box 1,2,3,4", "Write box:X,Y,W,H"),
        ("draw star:1,2", "Use pixel, line"),
        ("draw pixel:1,2 red", "Put a colour first"),
        ("draw rouge pixel:1,2", "is not a colour"),
        ("draw -", "Standard input is not JSON"),
        ("effect flames", "Use one of fire"),
    ],
)
def test_a_slip_gets_the_fix(daemon, words, advice):
    done = daemon.cli(*words.split())
    assert done.returncode == 1
    assert advice in done.stderr


@pytest.mark.parametrize("palette", ["red,blue", "red blue"])
def test_an_effect_takes_a_list_of_colours(daemon, palette):
    picture = run(daemon, "effect", "Rainbow", "--palette", palette, "--brightness", "50%")
    assert daemon.status()["showing"] == "effect rainbow"
    assert picture.max(axis=(0, 1)).tolist() == pytest.approx([125, 0, 125], abs=4)
