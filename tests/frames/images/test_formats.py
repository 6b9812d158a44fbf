"""AVIF, HEIC and SVG, and the rarer layouts of BMP, PNG, GIF and TIFF."""

import base64
import socket
import struct
import subprocess
import sys

import numpy as np
import pytest
from made_files.image_files import (
    LOOP_BLOCK,
    animated,
    apart,  # noqa: F401
    at,
    built,
    delays_ms,
    gif,
    gif_frame,
    heic,
    png,
    png_chunk,
    saved,
    shown,
    stage,
)
from made_files.profiles import P3, rgb_profile
from numpy.testing import assert_allclose
from PIL import Image

from tlcmatrix.config.errors import UserError
from tlcmatrix.frames.core.content import Moment
from tlcmatrix.frames.kinds.image import image_size

RED, BLUE, DARK = [255, 0, 0], [0, 0, 255], [0, 0, 0]
HALVES = np.uint8([[RED, BLUE]]).repeat(64, 0).repeat(64, 1)


def alphas(data, width):
    return built(data, width, 1).picture(Moment(0, 0))[0, :, 3].tolist()


def test_an_avif_shows_and_plays():
    assert_allclose(shown(saved(HALVES, "AVIF"), 8, 4)[2, [1, 6]].astype(int), [RED, BLUE], atol=4)
    content = built(animated([HALVES, HALVES[:, ::-1]], "AVIF", duration=[40, 250]), 8, 4)
    assert delays_ms(content) == [40, 250]
    assert_allclose(at(content, 0.1)[2, 1].astype(int), BLUE, atol=4)


def test_a_heic_shows_and_one_that_is_cut_short_is_refused(tmp_path):
    data = heic(saved(HALVES), tmp_path)
    assert_allclose(shown(data, 8, 4)[2, [1, 6]].astype(int), [RED, BLUE], atol=4)
    with pytest.raises(UserError, match="HEIC is damaged, cut short"):
        built(data[:-20])


def svg(inside, size='viewBox="0 0 2 1"'):
    namespaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f"<svg {namespaces} {size}>{inside}</svg>"


LOGO = svg('<rect width="1" height="1" fill="red"/>')


@pytest.mark.parametrize(
    "data",
    [
        LOGO.encode(),
        f"\n  {LOGO}\r\n".encode("utf-8-sig"),
        f'<?xml version="1.0" encoding="UTF-16"?>{LOGO}'.encode("utf-16"),
        f'<?xml version="1.0" encoding="ISO-8859-1"?><!-- © -->{LOGO}'.encode("latin-1"),
        f"<!-- {'A long licence. ' * 1000} <text>x</text> -->{LOGO}".encode(),
        ('<!DOCTYPE svg [<!ENTITY ink "red">]>' + LOGO.replace("red", "&ink;")).encode(),
        LOGO.replace("viewBox", 'width="2in" height="1in" viewBox').encode(),
        LOGO.replace("viewBox", 'width="100%" height="100%" viewBox').encode(),
        LOGO.replace("viewBox", 'width="200000" height="100000" viewBox').encode(),
        LOGO.replace("<rect", "<text> <tspan/></text><text/><title>Logo</title><rect").encode(),
    ],
    ids=range(10),
)
def test_an_svg_shows_as_programs_save_it(data):
    assert shown(data, 4, 1).tolist() == [[DARK, RED, DARK, DARK]]


@pytest.mark.parametrize(
    ("fit", "column"), [("contain", "..R..."), ("cover", "RRRRRR"), ("stretch", "RRRRRR")]
)
def test_an_svg_is_fitted_like_any_image(fit, column):
    lit = shown(LOGO.encode(), 2, 6, fit=fit)[..., 0]
    assert "".join(".R"[value // 255] for value in lit[:, 0]) == column
    assert not lit[:, 1].any()


def test_an_svg_reads_no_file_and_no_address(tmp_path):
    (file := tmp_path / "red.png").write_bytes(saved([[RED]]))
    (drawing := tmp_path / "red.svg").write_text(LOGO)

    def through(address):
        image = f'<image width="2" height="1" xlink:href="{address}"/>'
        return shown(svg(image).encode()).max()

    assert through(f"data:image/png;base64,{base64.b64encode(file.read_bytes()).decode()}") == 255
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/red.png"
        assert [through(each) for each in (file, file.as_uri(), drawing, url)] == [0] * 4
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize(
    ("markup", "words"),
    [
        (svg('<text x="0">\n<tspan>Open</tspan></text>'), "holds text.*into paths"),
        (svg("<text><textPath><![CDATA[Open]]></textPath></text>"), "holds text"),
        ("<svg>&" + "<text>" * 200_000 + "<!--" * 200_000, "SVG is damaged"),
        (LOGO[:-9], "SVG is damaged or cut short"),
    ],
    ids=range(4),
)
def test_an_svg_that_would_show_wrongly_is_refused(markup, words):
    with pytest.raises(UserError, match=words):
        built(markup.encode())


WITHOUT_EXTRA = """
import sys
sys.modules["pi_heif"] = sys.modules["pillow_heif"] = sys.modules["resvg_py"] = None
from tlcmatrix.config.settings import Settings
from tlcmatrix.frames.core.content import Stage
from tlcmatrix.frames.kinds.image import ImageSpec
ImageSpec(data=sys.stdin.buffer.read()).build(Stage(8, 8, Settings()))
"""


@pytest.mark.parametrize("data", [b"<svg/>", b"\0\0\0\x18ftypheic\0\0\0\0mif1heic"])
def test_without_the_extra_the_refusal_names_it(data):
    done = subprocess.run([sys.executable, "-c", WITHOUT_EXTRA], input=data, capture_output=True)
    assert b"pip install 'tlcmatrix[formats]'" in done.stderr.splitlines()[-1]


def test_a_black_logo_gets_a_hint_and_shows_inverted():
    logo = LOGO.replace("red", "#222").encode()
    assert "invert" in built(logo).hints[0]
    inverted = built(logo, 2, 1, invert=True)
    assert at(inverted).tolist() == [[[0xDD] * 3, DARK]]
    for seen in (inverted, built(LOGO.encode()), built(saved(np.zeros((8, 32))))):
        assert not seen.hints


def test_inverting_comes_before_scaling():
    # Half of the light is code 188, in a picture and in its negative.
    assert shown(saved([[0, 255], [255, 0]]), 1, 1, invert=True).max() == 188


def test_a_files_size_is_given_upright():
    exif = Image.Exif()
    exif[0x0112] = 6
    assert image_size(saved(HALVES, exif=exif), stage()) == (64, 128)


def bmp(bits, masks, values, header_bytes=108, coding=3, height=1, profile=b""):
    rows = np.reshape(values, (abs(height), -1)).astype(f"<u{bits // 8}")
    pixels = b"".join(row.tobytes() + bytes(-row.nbytes % 4) for row in rows)
    header = struct.pack("<IiiHHI20x", header_bytes, rows.shape[1], height, 1, bits, coding)
    header += struct.pack(f"<{len(masks)}I", *masks)
    if profile:
        header += struct.pack("<4s52xII", b"DEBM", header_bytes + len(pixels), len(profile))
    header = header.ljust(header_bytes, b"\0")
    return b"BM" + struct.pack("<8xI", 14 + len(header)) + header + pixels + profile


@pytest.mark.parametrize(
    ("bits", "masks", "options"),
    [
        (16, (0x7C00, 0x3E0, 0x1F, 0x8000), {}),
        (16, (0xF00, 0xF0, 0xF, 0xF000), {"header_bytes": 56}),
        (16, (0xF800, 0x7E0, 0x1F), {"header_bytes": 40}),
        (32, (0xFF000000, 0xFF0, 0xFF0000, 0), {}),
        (32, (0x3FF00000, 0xFFC00, 0x3FF, 0xC0000000), {"header_bytes": 124}),
        (32, (0xFF, 0xFF00, 0xFF0000, 0xFF000000), {"header_bytes": 40, "coding": 6}),
    ],
)
@pytest.mark.parametrize("height", [2, -2])
def test_a_bmp_may_have_any_masks(bits, masks, options, height):
    red, green, blue, alpha = (*masks, 0)[:4]
    rows = [[red | alpha, green | alpha, blue | alpha], [red | green | blue] * 3]
    data = bmp(bits, masks, rows[:: -1 if height > 0 else 1], height=height, **options)
    below = DARK if alpha else [255] * 3
    assert shown(data, 3, 2).tolist() == [[RED, [0, 255, 0], BLUE], [below] * 3]


def test_a_bmp_may_have_a_profile():
    data = bmp(32, (0xFF0000, 0xFF00, 0xFF, 0), [0xEA3323], 124, profile=rgb_profile(P3))
    assert_allclose(shown(data, 1, 1)[0, 0].astype(int), RED, atol=8)


def test_a_bmp_of_an_unknown_coding_is_not_called_damaged():
    with pytest.raises(UserError, match=r"^Unsupported BMP compression \(4\).*as PNG"):
        built(bmp(32, (), [0], coding=4))


@pytest.mark.parametrize("bits", [1, 2, 4, 8, 16])
@pytest.mark.parametrize("key", [0, 1])
def test_a_grey_pngs_transparent_value_holds_at_every_depth(bits, key):
    white = 2**bits - 1
    row = white.to_bytes(max(2, bits // 4)) if bits >= 8 else bytes([white << 8 - 2 * bits])
    data = png(2, 1, bits, 0, [row], png_chunk(b"tRNS", struct.pack(">H", key * white)))
    assert alphas(data, 2) == ([255, 0] if key else [0, 255])


def test_a_deep_pngs_transparent_colour_is_matched_in_all_its_bits():
    key, near, low = (0x8001, 0x4002, 0x2003), (0x8001, 0x4002, 0x2004), (0x0101, 0x0202, 0x0303)
    row = struct.pack(">9H", *key, *near, *low)
    data = png(3, 1, 16, 2, [row], png_chunk(b"tRNS", struct.pack(">3H", *key)))
    assert alphas(data, 3) == [0, 255, 255]
    assert shown(data, 3, 1)[0, 1].tolist() == [0x80, 0x40, 0x20]


def test_the_tiles_of_a_gif_are_one_still_picture():
    content = built(gif(2, 1, [gif_frame([[2]]), gif_frame([[3]], left=1)]), 2, 1)
    assert (content.cycle_s, at(content).tolist()) == (None, [[RED, BLUE]])


@pytest.mark.parametrize(
    "frames",
    [
        [LOOP_BLOCK, gif_frame([[2]]), gif_frame([[3]], left=1)],
        [gif_frame([[2]], delay_ms=100), gif_frame([[3]], left=1)],
        [gif_frame([[2, 2]]), gif_frame([[3]], left=1)],
    ],
    ids=["a loop block", "a delay", "a whole first frame"],
)
def test_a_gif_that_is_meant_to_move_is_not_taken_for_tiles(frames):
    assert built(gif(2, 1, frames), 2, 1).cycle_s == pytest.approx(0.2)


@pytest.mark.parametrize(("channels", "bits"), [(3, 32), (1, 64), (4, 16)])
def test_a_tiff_of_floats_that_cannot_be_read_is_refused_for_that(channels, bits):
    tags = {256: 1, 257: 1, 258: bits, 262: 1 + (channels > 1), 273: 200, 277: channels, 339: 3}
    entries = b"".join(struct.pack("<HHIH2x", tag, 3, 1, value) for tag, value in tags.items())
    data = (b"II*\0" + struct.pack("<IH", 8, len(tags)) + entries).ljust(300, b"\0")
    with pytest.raises(UserError, match=f"{channels} channels? of {bits}-bit floats.*8 bits"):
        built(data)
