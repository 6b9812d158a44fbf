import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lettering import art, built, cropped, ink, no_system_fonts, stage, written  # noqa: F401
from pydantic import ValidationError

from tlcmatrix.frames.core.content import Moment
from tlcmatrix.frames.kinds.text import TextSpec

pytestmark = pytest.mark.usefixtures("no_system_fonts")

END = [
    "####.#...#.###.",
    "#....#...#.#..#",
    "#....##..#.#..#",
    "###..#.#.#.#..#",
    "#....#..##.#..#",
    "#....#...#.#..#",
    "####.#...#.###.",
]
TEN = "HHHHHHHHHH"  # 10 x 4 columns and 9 gaps: 49 wide


def test_text_that_fits_stands_in_the_middle():
    content = built("Hi", stage(12, 8))
    assert art(ink(content, 99)) == [
        "...#..#.#...",
        "...#..#.....",
        "...#..#.#...",
        "...####.#...",
        "...#..#.#...",
        "...#..#.#...",
        "...#..#.#...",
        "............",
    ]
    assert content.cycle_s is None
    assert content.holds_s(Moment(0, 0)) == math.inf


@pytest.mark.parametrize("text", ["Hi", "Hello", "F123", "21.5°C"])
def test_short_messages_stand_at_full_height_on_32_by_8(text):
    assert built(text).cycle_s is None
    assert len(cropped(ink(built(text)))) == 7


def test_text_scrolls_once_it_is_a_column_too_wide():
    assert built(TEN, stage(49, 8)).cycle_s is None
    assert built(TEN, stage(48, 8)).cycle_s == pytest.approx((49 + 48) / 30)


@pytest.mark.parametrize(("align", "left"), [("left", 0), ("CENTER", 14), ("right", 28)])
def test_alignment(align, left):
    assert np.flatnonzero(ink(built("H", align=align)).any(axis=0))[0] == left


def test_colours():
    row = built("H", color="#ff8000", background="navy", align="left").picture(Moment(0, 0))[0]
    assert row[:2].tolist() == [[255, 128, 0, 255], [0, 0, 128, 255]]
    row = built("H", color="#ff000080", align="left").picture(Moment(0, 0))[0]
    assert row[:2].tolist() == [[255, 0, 0, 128], [0, 0, 0, 0]]


@pytest.mark.parametrize(
    ("height", "capital"), [(5, 5), (6, 5), (7, 7), (8, 7), (14, 14), (16, 14), (32, 28)]
)
def test_the_font_is_the_largest_that_the_height_allows(height, capital):
    assert len(written("Hi", stage(128, height))) == capital


def test_text_on_a_tall_panel_is_smaller_if_it_then_fits():
    # END is 15 wide, so 64 columns hold it four times enlarged, and 32 twice.
    for width, factor in (64, 4), (32, 2), (16, 1):
        expected = ["".join(dot * factor for dot in row) for row in END for _ in range(factor)]
        assert written("END", stage(width, 32)) == expected


def test_size_sets_the_height():
    assert written("END", stage(64, 32), size=8) == END


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\u2028"])
def test_lines_stand_under_each_other(line_end):
    assert written(f"END{line_end}END{line_end}", stage(32, 16)) == [*END, "." * 15, *END]


def test_each_line_is_aligned():
    assert written("END\n|", stage(32, 16), align="right")[8] == "." * 14 + "#"
    assert written("END\n|", stage(32, 16))[8] == "." * 7 + "#" + "." * 7


def test_lines_that_are_too_tall_wrap_and_rise_a_line_a_second():
    content = built("Hi\nHello END")
    for second, line in enumerate(["Hi", "Hello", "END"]):
        assert art(cropped(ink(content, second))) == written(line)
    assert content.cycle_s == 4


def test_a_word_wider_than_the_panel_is_broken():
    content = built("ENDEND", stage(16, 8), scroll="up")
    assert art(cropped(ink(content, 0))) == art(cropped(ink(content, 1))) == END


def test_scroll_none_wraps_where_there_is_room_and_else_shows_the_beginning():
    assert written("END END", stage(16, 16), scroll="none") == [*END, "." * 15, *END]
    assert written("END of it", stage(16, 8), scroll="none") == END


def test_the_first_picture_of_a_scroll_shows_the_beginning():
    assert art(cropped(ink(built("END of the story")))) == END


@pytest.mark.parametrize("length", [10, 340, 5000])
def test_text_of_any_length_scrolls_in_even_steps_to_its_end(length):
    content = built("H" * (length - 4) + " END")
    # It starts 16 columns in. Each H takes 5 columns and the space 3.
    end_at_left_edge = 16 + 5 * (length - 4) + 3
    assert art(ink(content, end_at_left_edge / 30)[:7, :15]) == END
    for step in [*range(20), *range(end_at_left_edge - 30, end_at_left_edge)]:
        assert (ink(content, step / 30)[:, 1:] == ink(content, (step + 1) / 30)[:, :-1]).all()
        assert content.holds_s(Moment(step / 30, 0)) == pytest.approx(1 / 30)


def test_position_follows_the_clock_however_few_pictures_were_drawn():
    # 16 + 56 x 5 + 3 + 1 = 300 columns stand before END, after its start at the left edge.
    content = built("H" * 56 + " END and more", speed=30)
    assert art(ink(content, 10)[:7, :14]) == [row[1:] for row in END]


@pytest.mark.parametrize(
    ("scroll", "shift", "axis"), [("left", -1, 1), ("right", 1, 1), ("up", -1, 0), ("down", 1, 0)]
)
def test_scrolling_in_four_directions_comes_round(scroll, shift, axis):
    content = built("Hi", stage(32, 24), scroll=scroll, speed=10, size=8)
    assert (ink(content, 0.3) == np.roll(ink(content), 3 * shift, axis)).all()
    assert content.cycle_s == pytest.approx((32 + 6 if axis else 24 + 8) / 10)
    assert (ink(content, content.cycle_s) == ink(content)).all()


def test_after_its_repeats_long_text_is_gone():
    content = built(TEN, repeat=2, speed=1)
    gone_s = (49 + 32) + 16 + 49
    assert ink(content, gone_s - 1).any()
    assert not any(ink(content, gone_s + later).any() for later in range(100))
    assert content.holds_s(Moment(gone_s, 0)) == math.inf


def test_after_its_repeats_short_text_stands():
    content = built("Hi", scroll="left", repeat=1)
    assert (ink(content, content.cycle_s + 0.5) == ink(built("Hi"))).all()
    assert content.holds_s(Moment(content.cycle_s, 0)) == math.inf


@given(st.floats(0, 1e5), st.floats(0.1, 1000))
def test_the_picture_holds_exactly_as_long_as_it_says(elapsed_s, speed):
    content = built(TEN, speed=speed)
    holds_s = content.holds_s(Moment(elapsed_s, 0))
    now = ink(content, elapsed_s)
    assert 0 < holds_s <= 1.001 / speed
    assert (ink(content, elapsed_s + max(0, holds_s - 0.001 / speed)) == now).all()
    assert (ink(content, elapsed_s + holds_s)[:, :-1] == now[:, 1:]).all()


@pytest.mark.parametrize("scroll", ["left", "right", "up", "down"])
def test_no_picture_of_a_scroll_has_more_ink_than_the_brightest(scroll):
    content = built("... iii ███ WM ... ,,,", scroll=scroll, speed=1)
    most = max(ink(content, step).sum() for step in range(round(content.cycle_s)))
    assert (content.brightest()[..., 3] > 0).sum() == most


def test_dark_letters_are_brightest_where_only_the_background_shows():
    assert (built(TEN, color="black", background="white").brightest() == 255).all()


@pytest.mark.parametrize("text", ["", " \n\t", "\x00\u200b\ufeff"])
def test_empty_text_is_blank_and_still(text):
    assert not ink(built(text, scroll="left")).any()
    assert built(text, scroll="left").cycle_s is None


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("a\tb\u00a0c", "a b c"),
        ("\ufeffa\x00\x07b\x7f", "ab"),
        ("\x1b[1;31mred\x1b[0m", "red"),
        ("a\ud800b", "a\ufffdb"),
        ("\ud83d\ude42", "🙂"),
        (21.5, "21.5"),
    ],
)
def test_stray_characters_are_tidied(typed, meant):
    assert written(typed) == written(meant)
    saved = TextSpec(text=typed).model_dump_json()
    assert TextSpec.model_validate_json(saved) == TextSpec(text=typed)


@given(
    st.text(st.characters(exclude_categories=()) | st.sampled_from("a \n\u0301"), max_size=30),
    st.integers(1, 70),
    st.integers(1, 40),
    st.sampled_from(["auto", "none", "left", "right", "up", "down"]),
    st.none() | st.integers(5, 300),
    st.floats(0, 100),
)
def test_any_text_gives_a_picture_of_the_stages_size(text, width, height, scroll, size, elapsed_s):
    content = built(text, stage(width, height), scroll=scroll, size=size)
    for picture in content.picture(Moment(elapsed_s, 0)), content.brightest():
        assert (picture.shape, picture.dtype) == ((height, width, 4), np.uint8)
    assert content.holds_s(Moment(elapsed_s, 0)) > 0


def peak_bytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("unit", ["Hello", "Hell\n"])
def test_a_step_takes_no_more_memory_for_long_text(unit):
    short, long = built(unit * 2), built(unit * 2000)
    ink(short)
    assert peak_bytes(lambda: ink(long, 0.5)) < 2 * peak_bytes(lambda: ink(short, 0.5))


def test_huge_text_takes_bounded_memory():
    # As one picture it would be 2,048 rows of 15 million columns.
    assert peak_bytes(lambda: built("W" * 10_000, stage(64, 2048), size=2048).brightest()) < 40e6


def test_many_different_texts_leave_nothing_behind():
    def show(numbers):
        for n in numbers:
            ink(built(f"{n} {chr(0x4E00 + n)}", color=f"#{n:06x}"))

    tracemalloc.start()
    try:
        show(range(1100))  # fills every cache
        before = tracemalloc.get_traced_memory()[0]
        show(range(1100, 1700))
        assert tracemalloc.get_traced_memory()[0] - before < 50_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "fields",
    [{"text": "x" * 10_001}, {"speed": 0}, {"speed": True}, {"repeat": 0}, {"scroll": "in"}],
)
def test_fields_out_of_range_are_refused(fields):
    with pytest.raises(ValidationError, match=next(iter(fields))):
        TextSpec(**{"text": "x", **fields})


def test_the_summary_is_one_short_line():
    assert TextSpec(text="a\nb\x07").summary() == 'text "a b"'
    assert TextSpec(text="", icon="bell").summary() == "icon bell"
    assert TextSpec(text="x" * 99).summary() == f'text "{"x" * 39}…"'


@pytest.mark.parametrize("typed", ["  \n21.5\n", "\n    21.5\n  ", " \t21.5 ", "\r\n \r\n21.5\r\n"])
def test_white_space_around_a_templates_value_is_dropped(typed):
    assert (ink(built(typed)) == ink(built("21.5"))).all()
    assert built(typed).cycle_s is None


def test_an_indent_stays_where_it_has_a_purpose():
    assert np.flatnonzero(ink(built("  H", align="left")).any(axis=0))[0] == 6
    assert written("  |\n   |", stage(32, 16)) == written("|\n |", stage(32, 16))


@pytest.mark.parametrize("scroll", ["auto", "none"])
@pytest.mark.parametrize(("value", "width"), [(42, 8), ("Hm", 9), ("1013", 16), ("21.5°C", 23)])
def test_a_short_value_stands_in_the_small_font_if_it_then_fits(value, width, scroll):
    assert written(value, stage(width, 8), scroll=scroll) == written(value, font="pixel5")
    assert built(value, stage(width, 8), scroll=scroll).cycle_s is None


@pytest.mark.parametrize(("text", "width"), [("Door", 16), ("100", 8)])
def test_other_text_keeps_its_size_and_scrolls(text, width):
    assert built(text, stage(width, 8)).cycle_s
    assert len(cropped(ink(built(text, stage(width, 8))))) == 7
