"""Direction, joining, shaping and emoji: text as its readers read it."""

import random
import re
import sys
import tracemalloc
import unicodedata

import numpy as np
import pytest
from bidi import get_display
from hypothesis import given, settings
from hypothesis import strategies as st
from lettering import art, built, cropped, ink, no_system_fonts, stage, written  # noqa: F401
from made_files.bdf_files import bdf
from needs import needs_file
from PIL import Image, ImageDraw, ImageFont

from tlcmatrix.config.settings import Settings
from tlcmatrix.frames.core.content import Moment, Stage
from tlcmatrix.frames.fonts import freetype, pictures, remedies
from tlcmatrix.frames.icons.builtin import builtin_icon
from tlcmatrix.frames.layout.lines import lines_of
from tlcmatrix.frames.layout.spans import Span
from tlcmatrix.frames.layout.typeface import Typeface
from tlcmatrix.frames.scripts import joining
from tlcmatrix.frames.scripts.direction import ordered

NOTO = "/usr/share/fonts/truetype/noto"
AS_TYPED = "\u202d"  # left-to-right override: what follows stands in the order of its code points
built_in_only = pytest.mark.usefixtures("no_system_fonts")


@pytest.fixture
def noto():
    needs_file(f"{NOTO}/NotoSansDevanagari-Regular.ttf", "fonts-noto-core")
    if not freetype.has_shaper():
        pytest.skip("needs the system package libfribidi0")


@pytest.fixture
def emoji_font(noto):
    needs_file(f"{NOTO}/NotoColorEmoji.ttf", "fonts-noto-color-emoji")


@pytest.fixture
def no_extra(monkeypatch):
    for module in "bidi", "arabic_reshaper":
        monkeypatch.setitem(sys.modules, module, None)
    joining._reshape.cache_clear()
    yield
    joining._reshape.cache_clear()


@pytest.fixture
def no_shaper(monkeypatch):
    for module in freetype, pictures, remedies:
        monkeypatch.setattr(module, "has_shaper", lambda: False)


def dots(content):
    picture = content.picture(Moment(0, 0))
    ys, xs = np.nonzero(picture[..., 3])
    return picture[ys.min() : ys.max() + 1, xs.min() : xs.max() + 1]


@built_in_only
def test_hebrew_reads_from_the_right():
    assert written("שלום") == [
        ".........#.........",
        "####..##.####.#.#.#",
        "#...#..#....#.#.#.#",
        "#...#..#....#.#.#.#",
        "#...#..#....#.##..#",
        "#...#..#...#..#...#",
        "#####..#..#...####.",
    ]


@built_in_only
@pytest.mark.parametrize(
    ("typed", "from_the_left"),
    [
        ("אב 21.5", "21.5 בא"),
        ("אב (גד)!", "!(דג) בא"),
        ("go אב גד now", "go דג בא now"),
        ("\u200fgo אב", "בא go"),
        ("אב \u2066a-\u2069 גד", "דג a- בא"),
        ("שָׁלוֹם", "םולש"),
    ],
)
def test_mixed_text_numbers_and_brackets_stand_in_their_order(typed, from_the_left):
    assert written(typed) == written(AS_TYPED + from_the_left)
    assert written(typed) != written(AS_TYPED + typed)


@settings(derandomize=True, max_examples=300)
@given(st.text("abאבسع12٣ .,-+%!:\u200e\u200f\u2066\u2067\u2069", min_size=1, max_size=12))
def test_numbering_the_pieces_does_not_change_the_librarys_order(text):
    text = text.rstrip() + "1"
    order = ordered(list(text))
    ours = "".join(piece for _, piece in sorted(zip(order.places, order.pieces, strict=True)))
    assert [*filter(str.isprintable, ours)] == [*filter(str.isprintable, get_display(text))]


@built_in_only
def test_right_to_left_text_starts_with_its_first_word_and_scrolls_right():
    content = built("אבג דהו זחט יכל מנס", speed=1, repeat=1)
    assert art(cropped(ink(content)[:, :-16])) == written("אבג")
    assert (ink(content, 5)[:, :-1] == ink(content, 6)[:, 1:]).all()
    gone_s = 16 + content.block.width
    assert ink(content, gone_s - 2).any()
    assert not any(ink(content, gone_s + later).any() for later in range(60))


@built_in_only
def test_right_to_left_text_is_cut_at_its_end_and_wraps_from_its_start():
    assert written("אבג דהו", stage(17, 8), scroll="none") == written("אבג")
    on = stage(28, 16)
    assert written("אבג דהו 12", on, scroll="none", size=8) == written("אבג\nדהו 12", on, size=8)


@built_in_only
def test_a_spans_colour_goes_with_its_word():
    picture = dots(built([{"text": "ו", "color": "red"}, " ", {"text": "ו", "color": "blue"}]))
    assert picture[0, [0, -1], :3].tolist() == [[0, 0, 255], [255, 0, 0]]


@built_in_only
def test_arabic_is_joined_in_the_built_in_font():
    assert written("سلام") == [
        ".....#..#.......",
        ".....#..#.......",
        ".###..#.#.......",
        ".#.#...#...#.#.#",
        "####.###########",
        "#...............",
        "#...............",
        "#...............",
    ]


@built_in_only
@pytest.mark.parametrize("rows", [7, 8])
@pytest.mark.parametrize("frame", ["{}", "{}ـ", "ـ{}ـ", "ـ{}"])
@pytest.mark.parametrize(
    "alphabet", ["اأإآبتثجحخدذرزسشصضطظعغفقكلمنهوؤيئ", "ابپتثجچحخدذرزژسشصضطظعغفقکگلمنوهی"]
)
def test_the_letters_of_arabic_and_persian_differ_in_each_form(alphabet, frame, rows):
    contents = [built(frame.format(letter), stage(32, rows)) for letter in alphabet]
    assert not any(content.hints for content in contents)
    assert len({ink(content).tobytes() for content in contents}) == len(alphabet)


@built_in_only
def test_lam_and_alef_are_one_sign_at_the_start_of_a_span():
    assert written(["س", "لام"]) == written("سلام")


@pytest.fixture
def forms(tmp_path, no_system_fonts):  # noqa: F811
    """A bitmap font that draws each form of beh as a bar of its own height."""
    heights = {"ISOLATED": 1, "INITIAL": 2, "MEDIAL": 3, "FINAL": 4}
    glyphs = {
        unicodedata.lookup(f"ARABIC LETTER BEH {form} FORM"): (["#"] * height, 0, 0, 1)
        for form, height in heights.items()
    }
    (tmp_path / "forms.bdf").write_bytes(bdf(glyphs))

    def bars(text, width=32, **fields):
        content = built(text, stage(width, 6, dir=tmp_path), font="forms", **fields)
        return cropped(ink(content)).sum(axis=0).tolist()

    return bars


@pytest.mark.parametrize(
    ("text", "heights"),
    [
        ("ب", [1]),
        ("ببب", [4, 3, 2]),
        ("بَبُب", [4, 3, 2]),
        ("بب\u200cب", [1, 4, 2]),
        ([{"text": "ب", "color": "red"}, "ب", {"text": "ب", "color": "red"}], [4, 3, 2]),
        ("ب\u200d", [2]),
        ("ب" * 30, [4, *[3] * 28, 2]),
    ],
    ids=["alone", "joined", "vowels", "Persian half space", "spans", "joiner", "very long"],
)
def test_a_bitmap_font_joins_arabic_by_its_forms(forms, text, heights):
    assert forms(text) == heights


def test_a_word_that_is_broken_over_lines_starts_on_the_first(forms):
    assert forms("ببببب", width=3, scroll="up") == [3, 3, 2]


@pytest.mark.parametrize(
    ("font", "word"),
    [
        ("NotoSansDevanagari", "हिन्दी"),
        ("NotoSansDevanagari", "क्षत्रिय"),
        ("NotoSansThai", "ที่นี่น้ำ"),
        ("NotoSansTamil", "கொடு"),
        ("NotoSansMyanmar", "ကျော်"),
        ("NotoNaskhArabic", "مَرْحَبًا"),
    ],
)
def test_an_outline_font_shapes_a_whole_word(noto, font, word):
    def whole(size):
        image = Image.new("L", (300, 150))
        face = ImageFont.truetype(f"{NOTO}/{font}-Regular.ttf", size)
        ImageDraw.Draw(image).text((50, 30), word, 255, face)
        return art(cropped(np.asarray(image) > 0))

    named = {"font": f"{font}-Regular"} if "Arabic" in font else {}
    assert written(word, stage(300, 32), **named) in map(whole, range(12, 40))
    assert not built(word, stage(300, 32), **named).hints


def test_an_outline_font_is_kerned(noto):
    needs_file("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", "fonts-dejavu-core")

    def width(text):
        return len(written(text, stage(300, 32), font="DejaVuSans")[0])

    assert width("HAVAVH") <= width("HAAVVH") - 2


def test_thai_marks_stand_over_their_letter_in_a_bitmap_font():
    needs_file("/usr/share/fonts/X11/misc/unifont.pcf.gz", "xfonts-unifont")
    bare, marked = (ink(built(text, stage(8, 16), font="unifont")) for text in ("ท", "ที่"))
    assert (marked[6:] == bare[6:]).all()
    assert marked[:3].any()
    assert marked[3:6].any()


@built_in_only
@pytest.mark.parametrize(
    ("text", "height", "advice"),
    [
        ("नमस्ते", 16, "apt install fonts-noto-core"),
        ("你好", 16, 'box stands for "你".*apt install xfonts-unifont'),
        ("🦄", 16, "apt install fonts-noto-color-emoji"),
        ("🦄", 8, "a line of 12 pixels or more"),
    ],
)
def test_boxes_come_with_what_to_install(text, height, advice):
    (hint,) = built(text, stage(64, height)).hints
    assert re.search(advice, hint)


def test_a_script_that_is_too_small_to_read_says_so(noto):
    assert "Give it 12 or more" in built("नमस्ते").hints[0]
    assert not built("नमस्ते", stage(64, 12)).hints
    assert len(written("नमस्ते", stage(64, 12))) > 8


@built_in_only
def test_without_the_extra_nothing_reads_backwards(no_extra):
    assert written("1 שם سلام") == written("1 \ufffd\ufffd \ufffd")
    assert "tlcmatrix[languages]" in built("שם").hints[0]
    assert not built("Grüße").hints


def test_without_the_shaper_only_what_needs_it_is_boxed(noto, no_shaper):
    on = stage(64, 16)
    assert written("कि", on) == written("\ufffd", on)
    assert "apt install libfribidi0" in built("कि", on).hints[0]
    assert not built("سلام", on, font="NotoNaskhArabic-Regular").hints


@built_in_only
@pytest.mark.parametrize(
    ("emoji", "icon"),
    [("🔔", "bell"), ("🌧", "rain"), ("☀", "sun"), ("❤️", "heart"), ("👍🏽", "thumbs-up")],
)
@pytest.mark.parametrize("height", [7, 8, 16])
def test_an_emoji_is_drawn_with_its_icon(emoji, icon, height):
    expected = builtin_icon(icon, height, is_mono=False)
    shown = dots(built(emoji, stage(32, height), color="blue"))
    assert art(shown[..., 3]) == art(cropped(expected[..., 3] > 0))
    assert (shown[shown[..., 3] > 0] == expected[expected[..., 3] > 0]).all()


@built_in_only
def test_signs_of_the_font_keep_the_texts_colour():
    shown = dots(built("♥©↑", color="blue"))
    assert (shown[shown[..., 3] > 0] == (0, 0, 255, 255)).all()


def test_on_a_mono_panel_an_emoji_is_as_bright_as_the_letters(emoji_font):
    for emoji in "❤️", "🍆":
        shown = dots(built(emoji, Stage(32, 16, Settings())))
        assert (shown[..., 0].astype(int) * shown[..., 3]).max() == 255 * 255


@pytest.mark.parametrize("height", [12, 16, 32])
def test_other_emoji_come_in_colour_from_the_emoji_font(emoji_font, height):
    flag = dots(built("🇫🇷", stage(64, height)))
    left, right = flag[len(flag) // 2, [2, -3]].astype(int)
    assert flag.shape[1] == height
    assert left[2] > 2 * left[0]
    assert right[0] > 2 * right[2]


def test_joined_emoji_are_one_picture_and_keep_their_size(emoji_font):
    assert max(dots(built("👩‍🚒", stage(64, 16))).shape[:2]) == 16
    assert built("Hello 🦄", stage(40, 16)).block.line_height >= 12


ANY_SCRIPT = "aV1 (\nאשָׁسلاَـ\u200c\u200d\u202e\u2067कि्षเกี่ำကျော်🔔🦄🇩🇪🏽\ufe0f\ufffc\U000e007e"


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(st.text(ANY_SCRIPT, max_size=9), max_size=3),
    st.sampled_from([(3, 5), (9, 7), (32, 8), (20, 13), (40, 24)]),
    st.sampled_from(["auto", "none", "up"]),
    st.sampled_from([None, "pixel5", "NotoSansDevanagari-Regular"]),
)
def test_any_mix_of_scripts_gives_a_picture(texts, size, scroll, font):
    needs_file(f"{NOTO}/NotoSansDevanagari-Regular.ttf", "fonts-noto-core")
    spans = [{"text": text, "color": "red"} for text in texts]
    content = built(spans, stage(*size), scroll=scroll, font=font)
    for picture in content.picture(Moment(1, 0)), content.brightest():
        assert picture.shape == (*size[::-1], 4)


def work_of(text, scroll="up", **fields):
    """The calls that setting it takes, in Python and into libraries, and its peak of memory."""
    calls = 0

    def count(frame, event, argument):
        nonlocal calls
        calls += event in ("call", "c_call")

    tracemalloc.start()
    sys.setprofile(count)
    try:
        built(text, stage(64, 16), scroll=scroll, size=16, **fields).brightest()
        return calls, tracemalloc.get_traced_memory()[1]
    finally:
        sys.setprofile(None)
        tracemalloc.stop()


@pytest.mark.parametrize(
    "letters",
    ["abcdefg ", "אבגדה (1) a", "سلامبتکی ", "بتس", "कखगहिी्े ", "กขคเาี่", "\u0301", "🔔🦄a"],
    ids=["Latin", "Hebrew", "Arabic", "one word", "Devanagari", "Thai", "marks", "emoji"],
)
def test_a_long_text_takes_work_and_memory_in_proportion(emoji_font, letters):
    text = "a" + "".join(random.Random(1).choices(letters, k=1599))
    work_of(text[:100])  # the libraries are imported, and the fonts opened
    (few_calls, few_bytes), (calls, peak_bytes) = work_of(text[:400]), work_of(text)
    assert calls < 4.5 * few_calls
    assert peak_bytes < 4.5 * few_bytes


@pytest.mark.parametrize("font", [None, "DejaVuSans"])
def test_a_further_latin_letter_takes_no_call_of_its_own(font):
    needs_file("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf", "fonts-dejavu-core")
    sentence = "The quick brown fox. "
    _, (few_calls, _), (calls, _) = (
        work_of(sentence * times, font=font, scroll="left") for times in (10, 10, 400)
    )
    assert calls - few_calls < 100


def test_plain_latin_draws_each_letter_once_and_needs_no_library(monkeypatch, no_extra):
    drawn = []
    glyph = Typeface.glyph
    monkeypatch.setattr(
        Typeface, "glyph", lambda own, piece: drawn.append(piece) or glyph(own, piece)
    )
    monkeypatch.setattr(joining, "_word", None)
    assert not built("Grüße – World " * 700).hints
    assert sorted(drawn) == sorted({*"Grüße – World"})


def test_a_latin_line_reads_the_same_whole_as_in_spans():
    for code in [*range(0x20, 0x300), *range(0x2000, 0x20B0)]:
        text = f"a{chr(code) * 2}b"
        whole, in_spans = lines_of(text), lines_of([Span(text=text), Span()])
        assert [line.pieces for line in whole] == [line.pieces for line in in_spans], hex(code)
