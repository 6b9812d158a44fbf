from io import BytesIO

import numpy as np
import pytest
from lettering import built, ink, no_system_fonts, stage, written  # noqa: F401
from PIL import Image
from pydantic import ValidationError

from tlcmatrix.config.errors import UserError
from tlcmatrix.config.settings import Settings
from tlcmatrix.frames.core.content import Moment, Stage
from tlcmatrix.frames.core.current_draw import load
from tlcmatrix.frames.kinds.text import TextSpec

pytestmark = pytest.mark.usefixtures("no_system_fonts")

RED, LIME, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)


def lit_colors(content, row=0, elapsed_s=0):
    """Of the lit dots of a row, from the left."""
    dots = content.picture(Moment(elapsed_s, 0))[row]
    return [tuple(dot[:3]) for dot in dots.tolist() if dot[3]]


def test_each_span_has_its_colour_or_else_the_texts():
    content = built([{"text": "|", "color": "red"}, {"text": "|"}, "|"], color="blue")
    assert lit_colors(content) == [RED, BLUE, BLUE]


def test_spans_are_set_as_the_one_text_that_they_make():
    spans = [{"text": 21, "color": "red"}, {"text": ""}, {"text": "°C e"}, {"text": "\u0301"}]
    assert written(spans) == written("21°C é")


def test_colours_follow_their_letters_over_lines_and_wraps():
    spans = [{"text": "\n  |\n  |", "color": "red"}, {"text": "| ||||", "color": "lime"}]
    content = built(spans, stage(8, 24), size=8, scroll="none")
    assert [lit_colors(content, row) for row in (0, 8, 16)] == [[RED], [RED, LIME], [LIME] * 4]


def test_colours_scroll_with_their_letters():
    content = built([{"text": "|" * 40, "color": "red"}, {"text": "|" * 40}], speed=1)
    # It starts 16 columns in, and each bar takes 2.
    assert lit_colors(content, elapsed_s=16 + 80 - 4) == [RED] * 2 + [WHITE] * 14


def test_on_a_mono_panel_every_span_is_bright():
    spans = [{"text": "|", "color": "blue"}, {"text": "|", "color": "#800000"}]
    assert lit_colors(built(spans, Stage(32, 8, Settings()))) == [WHITE, (128, 128, 128)]


@pytest.mark.parametrize("gradient", [["red", "blue"], "red, rgb(0,0,255)", [[255, 0, 0], "00f"]])
def test_a_gradient_runs_from_the_first_column_to_the_last(gradient):
    assert lit_colors(built("|||", gradient=gradient)) == [RED, (128, 0, 128), BLUE]


def test_a_spans_own_colour_wins_over_the_gradient():
    content = built(["|", {"text": "|", "color": "lime"}, "|"], gradient=["red", "blue"])
    assert lit_colors(content) == [RED, LIME, BLUE]


def test_a_long_rainbow_has_all_its_colours_in_view():
    content = built("|" * 99, stage(12, 8), gradient="Rainbow", scroll="none")
    assert lit_colors(content) == [RED, (255, 255, 0), LIME, (0, 255, 255), BLUE, (255, 0, 255)]


def test_an_icon_span_scrolls_with_its_text_and_keeps_its_colours():
    content = built(["Ring ", {"icon": "bell"}, " twice"], color="blue", speed=1)
    assert (ink(content, 20)[:, 1:] == ink(content, 21)[:, :-1]).all()
    assert len({*lit_colors(content, 3, 20)} - {BLUE}) == 1
    assert written([{"icon": "bell"}]) == written("", icon="bell")


def test_a_span_takes_a_stored_icon():
    file = BytesIO()
    Image.new("RGB", (8, 8), "lime").save(file, "PNG")
    on = Stage(32, 8, stage().settings, {"own": file.getvalue()})
    assert lit_colors(built(["|", {"icon": "own"}], on)) == [WHITE, *[LIME] * 8]


def test_an_unknown_icon_names_the_nearest():
    with pytest.raises(UserError, match="Did you mean bell"):
        built([{"icon": "belll"}])


@pytest.mark.parametrize("scroll", ["left", "up"])
@pytest.mark.parametrize("background", [None, "#404040"])
def test_no_picture_draws_more_current_than_the_brightest(scroll, background):
    spans = [{"text": "███████ ", "color": "#200000"}, {"text": "WWWWWW "}, {"icon": "sun"}]
    content = built(spans, scroll=scroll, background=background, speed=1)
    settings = stage().settings
    pictures = (content.picture(Moment(step, 0)) for step in range(round(content.cycle_s)))
    most = max(load(picture, settings) for picture in pictures)
    assert load(content.brightest(), settings) == pytest.approx(most)


def test_spans_are_saved_and_read_back():
    spec = TextSpec(text=[{"text": "a", "color": "red"}, {"icon": "sun"}, "b"], gradient="rainbow")
    assert TextSpec.model_validate_json(spec.model_dump_json()) == spec
    assert spec.summary() == 'text "ab"'


@pytest.mark.parametrize(
    "text", [["x" * 6000] * 2, ["x"] * 1001, [{"text": "x", "color": "no"}], [{"t": "x"}], [[]]]
)
def test_faulty_spans_are_refused(text):
    with pytest.raises(ValidationError):
        TextSpec(text=text)


def test_no_spans_are_an_empty_text():
    assert not np.any(ink(built([])))
