import os
import string
import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest
from lettering import no_system_fonts, stage, written  # noqa: F401
from made_files.alphabets import ALPHABETS

from tlcmatrix.frames.fonts.pixel_font import PixelFace

pytestmark = pytest.mark.usefixtures("no_system_fonts")
every_font = pytest.mark.parametrize("rows", [5, 7, 8])

BOX = ["#####", *["#...#"] * 5, "#####"]
ASCII = string.ascii_letters + string.digits + string.punctuation
EUROPEAN = "".join(
    chr(code)
    for first, last in [(0xA1, 0x17F), (0x218, 0x21B), (0x386, 0x3CE), (0x400, 0x45F)]
    for code in range(first, last + 1)
    if chr(code).isalpha()
)
VIETNAMESE = "".join(map(chr, range(0x1EA0, 0x1EFA)))


@every_font
def test_every_promised_character_has_a_glyph(rows):
    face = PixelFace(rows, 1)
    for character in ASCII + EUROPEAN + VIETNAMESE + "‘’“”„«»–—…€£¥°±×÷µ©®²³←→↑↓♥":
        glyph = face.glyph(character)
        assert glyph is not None, character
        assert glyph.ink.any(), character
        assert len(glyph.ink) == rows, character


@pytest.mark.parametrize("rows", [7, 8])
@pytest.mark.parametrize(
    "alphabet",
    [
        ASCII,
        "aàáâãäåāăąeèéêëēėęěoòóôõöőøuùúûüūůűcçćčnñńňsśşšzźżž",
        "αβγδεζηθικλμνξοπρςστυφχψωΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩ",
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюяАБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯ",
    ],
)
def test_the_letters_of_an_alphabet_can_be_told_apart(rows, alphabet):
    seen = {}
    for character in alphabet:
        assert (
            seen.setdefault(PixelFace(rows, 1).glyph(character).ink.tobytes(), character)
            == character
        )


def pairs_alike(rows):
    """Different letters of one language that share their pixels."""
    pairs = set()
    for alphabet in ALPHABETS.values():
        capitals = [letter.upper() for letter in alphabet if len(letter.upper()) == 1]
        # The smallest font has Greek and Cyrillic only in capitals.
        has_one_case = rows == 5 and alphabet[0] in "αа"
        seen = {}
        for letter in [*alphabet, *([] if has_one_case else capitals)]:
            first = seen.setdefault(PixelFace(rows, 1).glyph(letter).ink.tobytes(), letter)
            if first != letter:
                pairs.add(f"{first} {letter}")
    return pairs


@pytest.mark.parametrize("rows", [7, 8])
def test_no_two_letters_of_a_language_share_their_pixels(rows):
    assert pairs_alike(rows) == set()


def test_the_manual_lists_the_letters_that_look_alike_in_the_smallest_font():
    manual = (Path(__file__).parents[3] / "docs" / "text.md").read_text("utf-8")
    listed = manual.partition("look alike:")[2].partition(".")[0]
    assert {pair.strip("` \n") for pair in listed.split(",")} == pairs_alike(5)


@every_font
def test_digits_are_equally_wide(rows):
    assert len({PixelFace(rows, 1).glyph(digit).ink.shape for digit in string.digits}) == 1


@every_font
def test_composed_and_decomposed_letters_look_the_same(rows):
    on = stage(5000, rows)
    decomposed = unicodedata.normalize("NFD", EUROPEAN + VIETNAMESE)
    assert written(decomposed, on) == written(EUROPEAN + VIETNAMESE, on)


@every_font
def test_any_marks_on_any_character_give_a_glyph_or_none(rows):
    for base in ASCII + " ¨°’…":
        for marks in "\u0301", "\u0328", "\u0323\u0302\u0301", "\u031b":
            glyph = PixelFace(rows, 1).glyph(base + marks)
            assert glyph is None or (len(glyph.ink) == rows and glyph.ink.any())


def test_a_mark_that_has_no_room_is_left_off():
    assert written("'\u0301") == written("'")


def test_accents_sit_on_their_letters():
    assert written("üéïÉç") == [
        "#..#...#..#.#...#......",
        "......#........#.......",
        "#..#..##...#..####..###",
        "#..#.#..#..#..#....#...",
        "#..#.####..#..###..#...",
        "#..#.#.....#..#....#...",
        ".###..###..#..####..###",
        "...................##..",
    ]


def test_quotes_dashes_and_signs():
    assert written("“ß–°€”") == [
        ".#..#..##........#....###..#..#",
        "#..#..#..#......#.#..#.....#..#",
        "#..#..#..#.......#..####..#..#.",
        "......#.#..####......#.........",
        "......#..#..........####.......",
        "......#..#...........#.........",
        "......#.#.............###......",
    ]


def test_european_text_is_the_same_in_the_c_locale():
    text = "Grüße – “café” 21°C 5€"
    script = f"from lettering import written; print(*written({text!a}))"
    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    environment = {**os.environ, **plain, "PYTHONPATH": os.pathsep.join(sys.path)}
    output = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert output.split() == written(text)


@pytest.mark.parametrize(
    "character", ["你", "👎🏽", "👨‍👩‍👧‍👦", "🇩🇪", "한", unicodedata.normalize("NFD", "한"), "कि"]
)
def test_a_character_that_no_font_has_is_one_placeholder(character):
    assert written(character) == BOX


def test_modifiers_get_no_placeholder():
    assert written("OK 👎🏽 ❤\ufe0e 你好") == written("OK \ufffd ♥ \ufffd\ufffd")
    assert written("1️⃣") == written("1")


@pytest.mark.parametrize(
    ("typed", "shown"),
    [("ﬁ™", "fiTM"), ("Ｈｉ", "Hi"), ("½", "1/2"), ("x\u0353", "x"), ("x" + "\u0353" * 5000, "x")],
    ids=["ligatures", "full width", "fraction", "unknown mark", "pile of marks"],
)
def test_a_rare_character_is_shown_as_a_plainer_one(typed, shown):
    assert written(typed) == written(shown)
