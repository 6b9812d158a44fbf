"""What each key of an app does to the picture."""

import base64
import io
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lettering import art, cropped
from PIL import Image

from tlcmatrix.api.awtrix.bodies import BadJson, parsed
from tlcmatrix.config.settings import Settings
from tlcmatrix.config.tables.awtrix import AwtrixSettings
from tlcmatrix.frames.core.color import over
from tlcmatrix.frames.core.content import Moment, Stage
from tlcmatrix.frames.kinds.awtrix.effects import EFFECTS, OVERLAYS
from tlcmatrix.frames.kinds.awtrix.look import look
from tlcmatrix.frames.kinds.awtrix.sent import Sent, own_name

RED, GREEN, BLUE, WHITE, BLACK = [255, 0, 0], [0, 255, 0], [0, 0, 255], [255] * 3, [0] * 3
LONG = "A text that is far too long to stand"
HALF_THE_PANEL_S = 16 / 21


def image_file(color, kind, size=(8, 8)):
    Image.new("RGB", size, tuple(color)).save(file := io.BytesIO(), kind)
    return file.getvalue()


ICONS = {"87": image_file(BLUE, "GIF"), "wide": image_file(BLUE, "GIF", (32, 8))}


def looked(app, size=(32, 8), color="rgb", **table):
    stage = Stage(*size, Settings(panel={"color": color}), icons=ICONS)
    return look(Sent(app), AwtrixSettings(**table), stage), stage


def picture(app, at_s=0.0, **options):
    shown, stage = looked(app, **options)
    pixels = shown.spec.build(stage).picture(Moment(at_s, 0))
    return over(pixels, np.zeros_like(pixels[..., :3]))


def where(pixels, color=None):
    """The columns and the rows that have the colour, or any light."""
    ys, xs = np.nonzero((pixels == color).all(axis=2) if color else pixels.any(axis=2))
    return (xs.min(), xs.max()), (ys.min(), ys.max())


def colors(pixels):
    return [list(each) for each in np.unique(pixels.reshape(-1, 3), axis=0) if each.any()]


def test_eight_characters_stand_in_rows_1_to_5_and_six_beside_an_icon():
    assert looked({"text": "12345678"})[0].scroll_s is None
    assert looked({"text": "123456", "icon": 87})[0].scroll_s is None
    assert looked({"text": "23456789", "icon": 87})[0].scroll_s
    assert where(picture({"text": 88})) == ((12, 18), (1, 5))


def test_text_is_in_capitals_unless_the_app_or_the_settings_say_otherwise():
    assert looked({"text": "hé"})[0].spec.summary() == 'text "HÉ"'
    assert looked({"text": "hi", "textCase": 2})[0].spec.summary() == 'text "hi"'
    assert looked({"text": "hi"}, uppercase=False)[0].spec.summary() == 'text "hi"'
    assert looked({"text": "hi", "textCase": 1}, uppercase=False)[0].spec.summary() == 'text "HI"'


@pytest.mark.parametrize(
    ("value", "expected"),
    [("#FF0000", RED), ("00ff00", GREEN), ("ff", BLUE), ([300, "0", -1], RED), (255, WHITE)],
)
def test_colours(value, expected):
    assert colors(picture({"text": "8", "color": value})) == [expected]


def test_fragments_have_their_own_colours():
    pixels = picture({"text": [{"t": "8", "c": "FF0000"}, {"t": 8}]})
    assert (where(pixels, RED)[0], where(pixels, WHITE)[0]) == ((12, 14), (16, 18))


def test_gradient_and_rainbow_colour_the_text():
    pixels = picture({"text": "88888888", "gradient": ["FF0000", [0, 0, 255]]})
    assert pixels[1, 0, 0] > 200 > pixels[1, 30, 0]
    assert pixels[1, 30, 2] > 200 > pixels[1, 0, 2]
    assert len(colors(picture({"text": "8888", "rainbow": True}))) >= 4


@pytest.mark.parametrize("key", ["blinkText", "fadeText"])
def test_text_blinks_or_fades_once_in_its_period(key):
    peaks = [picture({"text": "8", key: 1000}, at_s).max() for at_s in (0.01, 0.51, 1.01)]
    assert peaks[0] == peaks[2]
    assert abs(int(peaks[0]) - int(peaks[1])) > 200


@pytest.mark.parametrize(
    ("keys", "columns"),
    [
        ({"center": False}, (0, 6)),
        ({"center": False, "icon": "87"}, (9, 15)),
        ({"icon": "87"}, (17, 23)),
        ({"icon": "absent"}, (12, 18)),
        ({"textOffset": 4}, (16, 22)),
        ({"textOffset": -14}, (0, 4)),
        ({"textOffset": 27, "center": False}, (27, 31)),
    ],
)
def test_where_a_text_stands(keys, columns):
    assert where(picture({"text": "88"} | keys), WHITE)[0] == columns


def test_a_long_text_scrolls_21_pixels_a_second_or_as_told():
    assert np.array_equal(picture({"text": LONG}, 1)[:, 21:], picture({"text": LONG}, 2)[:, :11])
    usual_s = looked({"text": LONG})[0].scroll_s
    assert looked({"text": LONG, "scrollSpeed": 50})[0].scroll_s == pytest.approx(2 * usual_s)
    assert looked({"text": LONG}, scroll_percent=200)[0].scroll_s == pytest.approx(usual_s / 2)
    # It starts in the middle, so each later pass is longer by half the panel.
    three_s = usual_s + 2 * (usual_s + HALF_THE_PANEL_S)
    assert looked({"text": LONG, "repeat": 3})[0].repeat_s == pytest.approx(three_s)
    assert looked({"text": LONG, "repeat": 3, "noScroll": True})[0].repeat_s is None
    assert looked({"text": "Hi", "repeat": 3})[0].repeat_s is None


def test_an_icon_is_stored_or_base64_and_may_be_moved_or_wide():
    assert where(picture({"icon": 87}), BLUE) == ((0, 7), (0, 7))
    assert where(picture({"icon": "87", "iconOffset": 12}), BLUE)[0] == (12, 19)
    assert where(picture({"icon": "wide"}), BLUE)[0] == (0, 31)
    jpeg = base64.b64encode(image_file(WHITE, "JPEG")).decode()
    assert where(picture({"icon": jpeg}), WHITE) == ((0, 7), (0, 7))
    assert np.array_equal(picture({"text": "8", "icon": "A" * 80}), picture({"text": "8"}))


@pytest.mark.parametrize(("push", "shows"), [(0, [1, 1, 1]), (1, [1, 0, 0]), (2, [1, 0, 1])])
def test_a_long_text_may_push_its_icon_out(push, shows):
    app = {"text": LONG, "icon": 87, "pushIcon": push}
    shown, stage = looked(app)
    times_s = (0, 2, shown.spec.build(stage).cycle_s)
    assert [BLUE in colors(picture(app, at_s)) for at_s in times_s] == shows


def test_progress_is_the_bottom_row_right_of_the_icon():
    assert picture({"progress": 25})[7].tolist() == [GREEN] * 8 + [WHITE] * 24
    row = picture({"progress": 100, "progressC": "FF0000", "icon": 87})[7]
    assert row.tolist() == [BLUE] * 8 + [BLACK] + [RED] * 23
    assert not picture({"progress": -1}).any()


@pytest.mark.parametrize(
    "app", [{"progress": 50}, {"text": "8", "background": RED}, {"bar": [1, 2], "barBC": BLUE}]
)
def test_on_a_mono_panel_a_background_is_dim(app):
    assert colors(picture(app, color="mono")) == [[32] * 3, WHITE]


def test_bars_are_scaled_to_their_highest_or_counted_in_pixels():
    def heights(**keys):
        pixels = picture({"bar": [1, 2, 4, 0] * 5, "color": "FF0000"} | keys)
        return (pixels == RED).all(axis=2).sum(axis=0)[:8:2].tolist()

    assert heights() == [2, 4, 8, 0]
    assert heights(autoscale=False) == [1, 2, 4, 0]
    assert colors(picture({"bar": [1, 2], "barBC": "0000FF"})) == [BLUE, WHITE]
    assert where(picture({"line": [0, 8], "icon": 87}), WHITE) == ((9, 31), (0, 7))


def test_every_drawing_instruction():
    draw = [
        {"dp": [0, 0, "FF0000"]},
        {"dl": [2, 0, 2, 4, RED]},
        {"dr": [4, 0, 3, 3, "#FF0000"]},
        {"df": [8, 0, 2, 3, RED]},
        {"dc": [12, 1, 1, RED]},
        {"dfc": [16, 1, 1, RED]},
        {"db": [19, 0, 2, 2, [0xFF0000, 0, 0, 0xFF0000]]},
        {"dt": [22, 0, "T", RED]},
        {"nonsense": [1]},
        {"dl": [1]},
    ]
    pixels = picture({"draw": draw})
    assert colors(pixels) == [RED]
    assert art(cropped(pixels.any(axis=2))) == [
        "#.#.###.##..#...#..#..###",
        "..#.#.#.##.#.#.###..#..#.",
        "..#.###.##..#...#......#.",
        "..#....................#.",
        "..#....................#.",
    ]


def test_a_drawings_text_stays_as_written_and_the_drawing_may_be_a_string_of_json():
    small, capital = ([{"dt": [0, 0, letter, RED]}] for letter in "tT")
    assert not np.array_equal(picture({"draw": small}), picture({"draw": capital}))
    assert np.array_equal(picture({"draw": json.dumps(small)}), picture({"draw": small}))


def test_capitals_do_not_turn_micro_into_mega():
    assert looked({"text": "8µg/m³"})[0].spec.summary() == 'text "8µG/M³"'


def test_six_characters_stand_beside_an_icon_even_in_wide_capitals():
    for text in ("12 min", "10 km"):
        assert looked({"text": text, "icon": 87})[0].scroll_s is None


def test_a_long_text_with_an_offset_crosses_the_whole_panel():
    app = {"text": LONG, "textOffset": 10}
    assert min(where(picture(app, at_s))[0][0] for at_s in (2, 2.1, 2.2)) == 0


def test_sixteen_bars_have_gaps_and_sixteen_points_of_a_line_fit_beside_an_icon():
    assert picture({"bar": [1] * 16})[7].any(axis=1).tolist() == [True, False] * 16
    line = picture({"line": [0] * 15 + [8], "icon": 87})
    assert line[0, 31].tolist() == WHITE


def test_an_icons_number_may_be_a_float_and_a_colour_may_start_with_0x():
    assert colors(picture({"text": "8", "icon": 87.0, "color": "0xFF0000"})) == [BLUE, RED]


def test_graphics_cover_the_text_unless_it_is_on_top():
    app = {"text": "8", "draw": [{"df": [0, 0, 32, 7, RED]}], "background": "0000FF"}
    assert colors(picture(app)) == [BLUE, RED]
    assert colors(picture(app | {"topText": True})) == [BLUE, RED, WHITE]


@pytest.mark.parametrize(
    "keys",
    [{"effect": name} for name in EFFECTS] + [{"overlay": name} for name in OVERLAYS],
    ids=str,
)
def test_every_effect_and_overlay_shows_and_moves(keys):
    shown, stage = looked(keys)
    content = shown.spec.build(stage)
    assert len({content.picture(Moment(at_s, 0)).tobytes() for at_s in (1, 2.3, 4.1)}) > 1


def test_an_effect_takes_a_speed_and_a_palette():
    fast = {"effect": "Plasma", "effectSettings": {"speed": 6, "palette": "Forest", "blend": True}}
    usual = {"effect": "plasma", "effectSettings": {"palette": "forest"}}
    assert np.array_equal(picture(fast, 1), picture(usual, 2))
    assert picture(fast).sum(axis=(0, 1)).argmax() == 1


RICH = {"text": "88", "icon": 87, "progress": 100, "draw": [{"dp": [31, 0, RED]}]}


def test_a_larger_panel_shows_the_same_enlarged_across_its_middle():
    doubled = picture(RICH).repeat(2, axis=0).repeat(2, axis=1)
    assert np.array_equal(picture(RICH, size=(64, 16)), doubled)
    assert np.array_equal(picture(RICH, size=(64, 32))[8:24], doubled)
    assert where(picture(RICH, size=(96, 8)), GREEN)[0] == (9, 95)
    assert BLUE not in colors(picture(RICH, size=(8, 8)))


KEYS = """text textCase color gradient rainbow blinkText fadeText center textOffset topText noScroll
scrollSpeed background icon iconOffset pushIcon bar line autoscale barBC progress progressC draw
progressBC effect effectSettings overlay repeat"""
NUMBERS = [0, -1, 2, 40, float("inf"), float("nan"), 10**400]
ATOMS = st.sampled_from([None, True, *NUMBERS, "", "87", "wide", "\ud800", LONG, "Snake"])
INNER = st.sampled_from(["t", "c", "dp", "dr", "dc", "dt", "db", "speed", "palette"])
LISTS = st.lists(ATOMS, max_size=6)
VALUES = ATOMS | LISTS | st.lists(st.dictionaries(INNER, ATOMS | LISTS), max_size=3)


@given(
    app=st.dictionaries(st.sampled_from(KEYS.split()), VALUES, min_size=6),
    size=st.sampled_from([(32, 8), (8, 1), (1, 8), (8, 8), (16, 16), (20, 7), (70, 33)]),
)
def test_no_value_of_any_key_is_an_error_on_any_panel(app, size):
    assert picture(app, size=size).shape == (size[1], size[0], 3)


@pytest.mark.parametrize("text", ['say "a: b"', "it's", "a\\", "é: {x}"])
def test_json_may_have_single_quotes_and_bare_keys(text):
    expected = {"text": text, "hold": True}
    assert parsed(json.dumps(expected).encode()) == expected
    quoted = text.replace("\\", "\\\\").replace("'", "\\'")
    assert parsed(f"{{text: '{quoted}', 'hold': true}}".encode()) == expected


@pytest.mark.parametrize("body", [b"{", b"Hello", b"\xff", b'"' + b'\\"' * 30_000], ids=range(4))
def test_what_is_not_json_is_refused(body):
    with pytest.raises(BadJson):
        parsed(body)


def test_any_name_becomes_one_of_ours_and_long_ones_stay_apart():
    assert [*map(own_name, ("Küche-1", "my app", "../x"))] == ["Küche-1", "my_app", "_._x"]
    assert own_name("a" * 60 + "1") != own_name("a" * 60 + "2")
