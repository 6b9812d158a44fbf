"""A pixel font is drawn on its own grid, whatever file holds it."""

import pytest
from lettering import built, no_system_fonts, stage, written  # noqa: F401
from made_files.bdf_files import bdf
from made_files.font_builder import write_pcf, write_ttf

GLYPHS = {
    "S": [".##", "#..", ".#.", "..#", "##."],
    "R": ["##.", "#.#", "##.", "#.#", "#.#"],
    "2": ["##.", "..#", ".#.", "#..", "###"],
}
SR2 = [".".join(rows) for rows in zip(*GLYPHS.values(), strict=True)]


@pytest.fixture
def folder(tmp_path, no_system_fonts):  # noqa: F811
    return tmp_path


def times(rows, factor):
    return ["".join(dot * factor for dot in row) for row in rows for _ in range(factor)]


@pytest.mark.parametrize(("height", "factor"), [(5, 1), (8, 1), (12, 2), (16, 3)])
@pytest.mark.parametrize("square_units", [64, 100, 128, 170])
def test_squares_in_a_truetype_font_are_whole_pixels(folder, square_units, height, factor):
    write_ttf(folder / "own.ttf", GLYPHS, square_units, line_units=(5 * square_units, 0))
    assert written("SR2", stage(99, height, dir=folder), font="own") == times(SR2, factor)


def test_a_line_far_higher_than_the_letters_does_not_shrink_them(folder):
    write_ttf(folder / "own.ttf", GLYPHS, 64)  # a line of 20 rows
    (folder / "tall.bdf").write_bytes(bdf(GLYPHS, ascent=12, descent=4))
    for font in ("own", "tall"):
        assert written("SR2", stage(dir=folder), font=font) == SR2


@pytest.mark.parametrize("layout", ["-m -M -p1", "-l -L -p4 -u4", "-m -L -p2 -u1", "-l -M -t"])
@pytest.mark.parametrize("registry", ["ISO10646", "ISO8859", "FontSpecific", "Misc"])
def test_a_pcf_font_has_its_pixels_in_any_layout_and_with_no_unicode_table(
    folder, layout, registry
):
    write_pcf(folder / "own.pcf", GLYPHS, *layout.split(), registry=registry)
    assert written("SR2", stage(dir=folder), font="own") == SR2


def test_a_letter_beside_one_that_hangs_below_the_line_is_the_same_in_pcf_and_bdf(folder):
    ring = [".#.", "#.#", "#.#", "#.#", ".#."]
    glyphs = {"O": ring, "Q": ([*ring, "..#", "..#"], 0, -2, 4)}
    (folder / "source.bdf").write_bytes(bdf(glyphs))
    write_pcf(folder / "compiled.pcf", glyphs)
    expected = [f"{row}.{row}" for row in ring] + ["......#"] * 2
    for font in ("source", "compiled"):
        assert written("OQ", stage(dir=folder), font=font) == expected


def test_a_pcf_font_in_an_older_encoding_is_read_by_its_letters(folder):
    write_pcf(folder / "own.pcf", {0xF1: GLYPHS["R"]}, registry="KOI8", encoding="R")
    assert written("Я", stage(dir=folder), font="own") == GLYPHS["R"]


def test_a_font_that_gives_none_of_the_letters_is_named_in_a_hint(folder):
    (folder / "own.bdf").write_bytes(bdf(GLYPHS))
    [hint] = built("Hi", stage(dir=folder), font="own").hints
    assert "own.bdf has none of these letters" in hint
    assert not built("SHi", stage(dir=folder), font="own").hints
