import gzip
import shutil

import pytest
from lettering import built, ink, no_system_fonts, stage, written  # noqa: F401
from made_files.bdf_files import bdf
from needs import needs_file

from tlcmatrix.config.errors import UserError
from tlcmatrix.config.settings import Settings
from tlcmatrix.frames.core.content import Moment
from tlcmatrix.frames.fonts.font_choice import font_names
from tlcmatrix.frames.kinds.clock import ClockSpec

X11 = "/usr/share/fonts/X11/misc"
DEJAVU = "/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"
ARCH = [".#.", "#.#", "###"]
CROSS = ["#.#", ".#.", "#.#"]


@pytest.fixture
def folder(tmp_path, no_system_fonts):  # noqa: F811
    (tmp_path / "Tiny.bdf").write_bytes(bdf({"A": ARCH, "你": CROSS}))
    return tmp_path


@pytest.mark.parametrize(
    ("file", "contents"),
    [
        ("own.bdf", bdf({"A": ARCH})),
        ("own.bdf.gz", gzip.compress(bdf({"A": ARCH}))),
        ("Own.BDF", b"\xef\xbb\xbf" + bdf({"A": ARCH}).replace(b"\n", b"\r\n")),
        ("own.bdf", bdf({"A": ARCH}, "FontSpecific")),
    ],
    ids=["plain", "zipped", "saved on Windows", "from a font editor"],
)
def test_a_bdf_font_in_the_folder_is_drawn_by_name(folder, file, contents):
    (folder / file).write_bytes(contents)
    assert written("A", stage(dir=folder), font="OWN") == ARCH


def test_a_bitmap_font_is_enlarged_by_a_whole_factor(folder):
    doubled = ["".join(dot * 2 for dot in row) for row in ARCH for _ in range(2)]
    assert written("A", stage(32, 16, dir=folder), font="tiny") == doubled


def test_a_font_that_was_replaced_is_read_again(folder):
    assert written("A", stage(dir=folder), font="tiny") == ARCH
    (folder / "Tiny.bdf").write_bytes(bdf({"A": CROSS}))
    assert written("A", stage(dir=folder), font="tiny") == CROSS


def test_the_list_has_the_built_in_fonts_and_then_the_files(folder):
    for other in "notes.txt", "._Tiny.bdf":
        (folder / other).touch()
    assert font_names(Settings(fonts={"dir": folder})) == ["pixel5", "pixel7", "pixel8", "Tiny"]


def test_what_a_named_font_lacks_comes_from_the_built_in_one(folder):
    on = stage(dir=folder)
    assert written("H", on, font="tiny") == ["#.#", "#.#", "###", "#.#", "#.#"]
    assert written("好", on, font="tiny") == ["####", "#..#", "#..#", "#..#", "####"]


def test_a_fallback_font_shares_the_baseline(folder):
    on = stage(dir=folder, fallback=["tiny"])
    assert written("|你", on) == [*["#...."] * 4, *(f"#.{row}" for row in CROSS)]


def test_a_misspelt_fallback_names_the_setting(folder):
    with pytest.raises(UserError, match=r"fonts\.fallback.*Did you mean Tiny"):
        built("你", stage(dir=folder, fallback=["tinny"]))


def test_an_unknown_font_names_the_nearest(folder):
    with pytest.raises(UserError, match=r"no font named 'pixle8'\. Did you mean pixel8"):
        built("A", font="pixle8")


def test_a_font_cannot_be_named_by_its_path(folder):
    (folder / "inner").mkdir()
    for name in str(folder / "Tiny.bdf")[-100:], "../Tiny", "../Tiny.bdf":
        with pytest.raises(UserError, match="no font named"):
            built("A", stage(dir=folder / "inner"), font=name)


@pytest.mark.parametrize(
    ("file", "contents"),
    [
        ("bad.ttf", b""),
        ("bad.otf", b"<html>Not found</html>"),
        ("bad.bdf", bdf({"A": ARCH})[:60]),
        ("bad.pcf.gz", b"not zipped"),
        ("bad.bdf.gz", gzip.compress(bdf({"A": ARCH}))[:50]),
    ],
    ids=["empty", "a web page", "cut short", "not zipped", "zip cut short"],
)
def test_a_damaged_font_is_named_in_the_error(folder, file, contents):
    (folder / file).write_bytes(contents)
    with pytest.raises(UserError, match=f"{file} is damaged"):
        built("A", stage(dir=folder), font="bad")


def test_a_font_in_another_encoding_is_refused(folder):
    (folder / "old.bdf").write_bytes(bdf({"A": ARCH}, "KOI8"))
    with pytest.raises(UserError, match="not in Unicode"):
        built("A", stage(dir=folder), font="old")


def test_a_damaged_font_that_nobody_named_is_passed_over(folder):
    (folder / "unifont.pcf").write_bytes(b"junk")
    assert written("好", stage(dir=folder)) == written("\ufffd")


def test_a_zipped_pcf_font_of_the_system():
    needs_file(f"{X11}/5x7.pcf.gz", "xfonts-base")
    assert written("L", font="5x7") == [*["#..."] * 5, "####"]
    names = font_names(Settings())
    assert "5x7" in names
    assert not {"5x7-ISO8859-2", "cursor", "jiskan16"} & {*names}


def test_a_font_a_row_too_tall_loses_only_its_descenders():
    needs_file(f"{X11}/4x6.pcf.gz", "xfonts-base")
    assert written("L", stage(32, 5), font="4x6") == [*["#.."] * 4, "###"]


def test_a_font_with_several_sizes_gives_the_one_that_fits():
    needs_file("/usr/share/fonts/opentype/terminus/terminus-normal.otb", "fonts-terminus-otb")
    for height in 12, 16:
        on = stage(32, height)
        needs_file(f"{X11}/ter-u{height}n_unicode.pcf.gz", "xfonts-terminus")
        assert written("Ag", on, font="terminus-normal") == written(
            "Ag", on, font=f"ter-u{height}n"
        )


def test_chinese_needs_no_settings_where_unifont_is_installed():
    needs_file(f"{X11}/unifont.pcf.gz", "xfonts-unifont")
    assert written("一", stage(32, 16)) == ["#" * 15]
    assert written("你好", stage(32, 16)) == written("你好", stage(32, 16), font="unifont")
    # Smaller, these would fit but could not be read.
    assert built("你好世", stage(32, 16)).cycle_s == pytest.approx((48 + 32) / 30)


def test_unifont_is_halved_for_eight_rows_and_kana_keep_their_marks():
    needs_file(f"{X11}/unifont.pcf.gz", "xfonts-unifont")
    assert written("一") == ["#" * 8]
    assert written("が") != written("か")


@pytest.mark.parametrize("height", [8, 16, 40])
def test_an_outline_font_fills_the_height_and_is_not_cut(height):
    needs_file(DEJAVU, "fonts-dejavu-core")
    shown = written("Ég", stage(99, height), font="DejaVuSans")
    assert shown == written("Ég", stage(99, 99), font="DejaVuSans", size=height)
    assert height - 2 <= len(shown) <= height


def test_only_large_outlines_have_soft_edges():
    needs_file(DEJAVU, "fonts-dejavu-core")
    for height, soft in (16, False), (32, True):
        alpha = built("O", stage(32, height), font="DejaVuSans").picture(Moment(0, 0))[..., 3]
        assert ((alpha > 0) & (alpha < 255)).any() == soft


def test_a_huge_outline_font_is_kept_small():
    needs_file(DEJAVU, "fonts-dejavu-core")
    text = "".join(map(chr, range(0x100, 0x2B0))) * 20
    content = built(text, stage(64, 2048), font="DejaVuSans", size=2048)
    assert content.block.atlas.nbytes + content.block.lines[0].nbytes < 16e6
    assert content.brightest()[..., 3].any()


def test_a_clock_goes_on_when_its_font_file_is_overwritten(folder):
    shutil.copy(needs_file(DEJAVU, "fonts-dejavu-core"), folder / "own.ttf")
    on = stage(64, 16, dir=folder)
    clock = ClockSpec(font="own", zone="UTC").build(on)
    expected = ink(built("01:37", on, font="own"))
    (folder / "own.ttf").write_bytes(b"")
    assert (ink(clock, unix_s=97 * 60) == expected).all()
