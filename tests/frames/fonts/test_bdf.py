import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from lettering import built, ink, no_system_fonts, stage, written  # noqa: F401
from made_files.bdf_files import bdf

from tlcmatrix.config.errors import UserError
from tlcmatrix.frames.core.content import Moment
from tlcmatrix.frames.fonts.bdf import Bdf
from tlcmatrix.frames.fonts.file_face import FileFace
from tlcmatrix.frames.fonts.font_files import forget_fonts
from tlcmatrix.frames.fonts.freetype import FreeTypeStrike
from tlcmatrix.frames.kinds.clock import ClockSpec

ARCH = [".#.", "#.#", "###"]
CROSS = ["#.#", ".#.", "#.#"]
TALL = ["#..#", "....", ".##.", "#..#", "#..#", "####", "#..#", "#..#"]
SOUND = bdf({"A": ARCH, "B": CROSS})
seeded = settings(
    max_examples=100,
    derandomize=True,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)


@pytest.fixture
def own(tmp_path, no_system_fonts):  # noqa: F811
    """A stage whose font `own` is this file."""

    def with_font(contents, height=8):
        (tmp_path / "own.bdf").write_bytes(contents)
        forget_fonts()
        return stage(64, height, dir=tmp_path)

    return with_font


def without(*keys):
    return re.sub(f"(?m)^({'|'.join(keys)})\\b.*\n".encode(), b"", SOUND)


SLIPS = {
    "no CHARS": without("CHARS"),
    "too few CHARS": SOUND.replace(b"CHARS 2", b"CHARS 1"),
    "too many CHARS": SOUND.replace(b"CHARS 2", b"CHARS 999"),
    "no properties": re.sub(rb"(?s)STARTPROP.*ENDPROPERTIES\n", b"", SOUND),
    "no ENDPROPERTIES": without("ENDPROPERTIES"),
    "no name or size": without("FONT", "SIZE", "PIXEL_SIZE"),
    "no heights at all": without("FONTBOUNDINGBOX", "FONT_ASCENT", "FONT_DESCENT"),
    "heights of 0": re.sub(rb"SCENT \d", b"SCENT 0", SOUND),
    "a negative descent": SOUND.replace(b"DESCENT 1", b"DESCENT -1"),
    "numbers in quotes": re.sub(rb"SCENT (\d)", rb'SCENT "\1"', SOUND),
    "decimals": SOUND.replace(b"DWIDTH 4", b"DWIDTH 4.0"),
    "no widths": without("SWIDTH", "DWIDTH"),
    "no ends": without("ENDCHAR", "ENDFONT"),
    "a comment first": b"COMMENT \xa9 1999\n\n" + SOUND,
    "comments within": SOUND.replace(b"BITMAP\n", b"BITMAP\nCOMMENT dots\n\n"),
    "indented": SOUND.replace(b"\n", b" \n\t"),
    "old Mac line ends": SOUND.replace(b"\n", b"\r"),
    "UTF-16": SOUND.decode().encode("utf-16"),
    "long rows": re.sub(rb"(?m)^(.)0$", rb"\g<1>0FF", SOUND),
    "short rows in small letters": re.sub(rb"(?m)^(.)0$", lambda row: row[1].lower(), SOUND),
    "a second code": SOUND.replace(b"ENCODING 65", b"ENCODING -1 65"),
    "ISO-8859": bdf({"A": ARCH, "B": CROSS}, "ISO-8859"),
    "its maker as the registry": bdf({"A": ARCH, "B": CROSS}, "Misc", "FontSpecific"),
}


@pytest.mark.parametrize("slip", SLIPS)
def test_a_font_with_a_slip_is_drawn_as_it_was_meant(own, slip):
    assert written("AB", own(SLIPS[slip], 5), font="own") == [".#..#.#", "#.#..#.", "###.#.#"]


@pytest.mark.parametrize(
    ("registry", "encoding", "code", "character"),
    [
        ("KOI8", "R", 0xF6, "Ж"),
        ("ISO8859", "2", 0xA3, "Ł"),
        ("ISO8859", "1", 0x20AC, "€"),
        ("microsoft", "cp1251", 0xC6, "Ж"),
        ("IBM", "437", 0xEA, "Ω"),
        ("JISX0208.1983", "0", 0x2422, "あ"),
    ],
)
def test_older_encodings_are_translated(own, registry, encoding, code, character):
    assert written(character, own(bdf({code: ARCH}, registry, encoding)), font="own") == ARCH


@pytest.mark.parametrize("bottom", [0, -4], ids=["above", "below"])
def test_a_glyph_beyond_the_declared_line_keeps_all_its_rows(own, bottom):
    font = bdf({"A": (TALL, 0, bottom, 5)}, ascent=6, descent=0)
    assert written("A", own(font), font="own") == TALL
    assert len(written("A", own(font, 16), font="own")) == 16


def test_a_tall_glyph_takes_no_room_from_a_text_that_does_not_use_it(own):
    assert len(written("A", own(bdf({"A": ARCH, "Ä": TALL}), 12), font="own")) == 6


def test_a_glyph_too_tall_for_the_panel_is_shortened_and_keeps_its_accent(own):
    on = own(bdf({"Ä": TALL}, ascent=6, descent=0), 6)
    assert written("Ä", on, font="own") == ["#..#", "....", ".##.", "#..#", "####", "#..#"]


def test_a_clock_has_room_for_every_digit(own):
    on = own(bdf(dict.fromkeys("012345689", ARCH) | {"7": TALL}))
    clock = ClockSpec(format="%-H", font="own", zone="UTC").build(on)
    assert ink(clock, unix_s=7 * 3600).sum() == "".join(TALL).count("#")


def test_a_negative_bearing_is_set_at_its_advance(own):
    on = own(bdf({"A": (ARCH, -1, 0, 4)}))
    assert written("AA", on, font="own") == [f"{row}.{row}" for row in ARCH]


def test_glyphs_that_overlap_both_show(own):
    on = own(bdf({"A": (["###", "...", "..."], 0, 0, 2), "B": (["...", "...", "###"], -1, 0, 2)}))
    assert written("ABA", on, font="own") == ["###.###", ".......", ".###..."]


def test_a_font_with_grey_edges_keeps_them(own):
    font = bdf({"A": ["##.##."]}).replace(b"75 75", b"75 75 2").replace(b"BBX 6", b"BBX 3")
    alpha = built("A", own(font), font="own").picture(Moment(0, 0))[..., 3]
    assert alpha[alpha > 0].tolist() == [255, 85, 170]


def test_a_font_with_no_space_still_parts_its_words(own):
    assert written("A A", own(SOUND), font="own")[2] == "###....###"


def test_a_glyph_that_makes_no_sense_comes_from_another_font(own):
    on = own(SOUND.replace(b"BBX 3 3", b"BBX 99999 3", 1))
    assert written("A", on, font="own") == written("A", font="pixel5")
    assert written("B", on, font="own") == CROSS


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (b"", "it is empty"),
        (SOUND[: SOUND.index(b"STARTCHAR")], "it has no glyphs"),
        (re.sub(rb"ENCODING \d+", b"ENCODING -1", SOUND), "no glyph has an ENCODING"),
        (without("BITMAP"), "no glyph has .* a BITMAP"),
        (bdf({"A": ARCH}, "JISX0212.1990", "0"), "not in Unicode, but in jisx02121990"),
        (SOUND + bytes(33 << 20), "more than 32 MB"),
    ],
    ids=["empty", "no glyphs", "no codes", "no dots", "encoding", "huge"],
)
def test_an_unusable_font_is_refused_with_the_cause(own, contents, cause):
    with pytest.raises(UserError, match=cause):
        built("A", own(contents), font="own")


drawings = st.integers(1, 12).flatmap(
    lambda width: st.lists(st.text("#.", min_size=width, max_size=width), min_size=1, max_size=6)
)


@seeded
@given(drawings.filter(lambda rows: "#" in "".join(rows)), *[st.integers(-3, 3)] * 2, st.data())
def test_a_sound_font_is_read_as_freetype_reads_it(rows, left, bottom, data):
    advance = data.draw(st.integers(1, 14))
    font = bdf({0: (["#"], 9, 0, 20), "A": (rows, left, bottom, advance)}, ascent=9, descent=3)

    def dots(strike):
        glyph = FileFace(Path("own.bdf"), strike, 9, 12, 12).glyph("A")
        return (np.argwhere(glyph.ink) - (0, glyph.before)).tolist(), glyph.advance

    assert dots(Bdf(font, Path("own.bdf"))) == dots(FreeTypeStrike(font, 12))


words = st.binary(max_size=4) | st.sampled_from(
    [b"", b"\n", b"ENDCHAR", b"BITMAP", b"STARTCHAR", b"ENCODING", b"9" * 5000, b"1e9", b"0x"]
)
numbers = (st.integers(-9, 9) | st.sampled_from([-512, 511, 512, 513, 2**31])).map(b"%d".__mod__)


@settings(seeded, max_examples=200)
@given(st.data(), st.sampled_from([1, 5, 8, 40]), st.sampled_from(["auto", "up", "none"]))
def test_a_mangled_font_draws_or_is_refused(own, data, height, scroll):
    parts = re.split(rb"(\s)", bdf({"A": ARCH, " ": ["."], "\u0301": CROSS, "B": TALL}))
    numeric = [at for at, part in enumerate(parts) if part.lstrip(b"-").isdigit()]
    for at in data.draw(st.lists(st.sampled_from(numeric), max_size=8)):
        parts[at] = data.draw(numbers)
    for at in data.draw(st.lists(st.integers(0, len(parts) - 1), max_size=3)):
        parts[at] = data.draw(words)
    with suppress(UserError):
        content = built("AB B\u0301🔔A", own(b"".join(parts), height), font="own", scroll=scroll)
        for picture in content.picture(Moment(1, 0)), content.brightest():
            assert picture.shape == (height, 64, 4)
