import base64
import json
import math
import struct

import numpy as np
import pytest
from made_files.image_files import (
    apart,  # noqa: F401
    at,
    built,
    noise,
    png,
    saved,
    shown,
    stage,
)
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from pydantic import ValidationError

from tlcmatrix.frames.core.content import Moment
from tlcmatrix.frames.kinds.image import ImageSpec

COLORS = noise(8, 32, 3)
GREYS = np.arange(256, dtype=np.uint8).reshape(8, 32)
OPTIONS = {"AVIF": {"quality": 100}, "WEBP": {"lossless": True}, "ICO": {"sizes": [(32, 8)]}}


def cases(formats_by_mode):
    return [(mode, name) for mode, names in formats_by_mode.items() for name in names.split()]


@pytest.mark.parametrize(
    ("mode", "format"),
    cases(
        {
            "RGB": "PNG GIF WEBP BMP PPM TIFF ICO",
            "RGBA": "PNG WEBP BMP TIFF ICO",
            "P": "PNG GIF BMP TIFF ICO",
            "PA": "TIFF",
            "CMYK": "TIFF",
        }
    ),
)
def test_a_colour_picture_is_the_same_in_every_format_and_mode(mode, format):
    indexed = Image.fromarray(GREYS)
    indexed.putpalette(COLORS.tobytes())
    data = saved(indexed.convert(mode), format, **OPTIONS.get(format, {}))
    assert_array_equal(shown(data), COLORS)


@pytest.mark.parametrize(
    ("mode", "format"), cases({"L": "PNG GIF WEBP BMP PPM TIFF ICO", "LA": "PNG TIFF"})
)
def test_a_grey_picture_is_the_same_in_every_format_and_mode(mode, format):
    data = saved(Image.fromarray(GREYS).convert(mode), format, **OPTIONS.get(format, {}))
    assert_array_equal(shown(data), np.dstack([GREYS] * 3))


@pytest.mark.parametrize("format", ["PNG", "GIF", "BMP", "PPM", "TIFF"])
def test_one_bit_is_black_or_white(format):
    lit = COLORS[..., 0] > 127
    assert_array_equal(shown(saved(Image.fromarray(lit), format))[..., 1], lit * 255)


@pytest.mark.parametrize(
    ("format", "dtype", "white"),
    [
        ("PNG", "<u2", 65535),
        ("PPM", "<u2", 65535),
        ("TIFF", "<u2", 65535),
        ("TIFF", ">u2", 65535),
        ("TIFF", "<i4", 255),
        ("TIFF", "<i4", 65535),
        ("TIFF", "<i4", 2**31 - 1),
        ("TIFF", "<f4", 1),
        ("TIFF", "<f4", 255),
        ("PPM", "<f4", 1),
    ],
)
def test_deep_greys_are_scaled_and_not_clipped(format, dtype, white):
    deep = Image.fromarray((GREYS / 255 * white).astype(dtype))
    assert_array_equal(shown(saved(deep, format))[..., 0], GREYS)


@pytest.mark.parametrize(("color_type", "channels"), [(0, 1), (2, 3)])
def test_sixteen_bit_quarters_are_eight_bit_quarters(color_type, channels):
    row = np.array([0, 16384, 32768, 65535]).repeat(channels).astype(">u2").tobytes()
    assert shown(png(4, 1, 16, color_type, [row]), 4, 1)[0, :, 0].tolist() == [0, 64, 128, 255]


def test_a_dark_sixteen_bit_picture_stays_dark():
    assert shown(png(1, 1, 16, 0, [struct.pack(">H", 255)]), 1, 1).max() == 1


@pytest.mark.parametrize(
    ("mode", "format", "options"),
    [
        ("RGB", "JPEG", {}),
        ("RGB", "JPEG", {"progressive": True}),
        ("RGB", "JPEG", {"keep_rgb": True}),
        ("CMYK", "JPEG", {}),
        ("RGB", "MPO", {"save_all": True, "append_images": [Image.new("RGB", (32, 8))]}),
        ("RGB", "WEBP", {}),
        ("RGB", "TIFF", {"compression": "jpeg"}),
        ("RGB", "TIFF", {"compression": "tiff_lzw"}),
        ("RGB", "TIFF", {"big_tiff": True}),
        ("RGB", "TIFF", {"save_all": True, "append_images": [Image.new("RGB", (32, 8))]}),
        ("LAB", "TIFF", {}),
    ],
)
def test_other_codings_keep_a_colour_and_stand_still(mode, format, options):
    image = Image.new("RGB", (32, 8), (200, 120, 40)).convert(mode)
    content = built(saved(image, format, **options))
    assert_allclose(at(content).astype(int) - (200, 120, 40), 0, atol=3)
    assert content.cycle_s is None
    assert content.holds_s(Moment(0, 0)) == math.inf


@pytest.mark.parametrize(
    "data",
    [
        saved([[[255, 255, 255, 0], [9, 9, 9, 255]]]),
        saved([[[255, 0], [9, 255]]]),
        saved([[255, 9]], transparency=255),
        saved([[[255, 255, 255], [9, 9, 9]]], transparency=(255, 255, 255)),
        saved(Image.fromarray(np.uint8([[255, 9]])).convert("P"), transparency=255),
        saved(Image.fromarray(np.uint16([[65535, 9 * 257]])), transparency=65535),
        saved([[[255, 255, 255, 0], [9, 9, 9, 255]]], "GIF"),
        saved([[[255, 255, 255, 0], [9, 9, 9, 255]]], "ICO", sizes=[(2, 1)], bitmap_format="bmp"),
    ],
    ids=["RGBA", "LA", "L", "RGB", "P", "16-bit", "GIF", "ICO"],
)
def test_transparent_is_dark(data):
    assert shown(data, 2, 1).tolist() == [[[0, 0, 0], [9, 9, 9]]]


# How a camera stores an upright picture under each EXIF orientation.
STORED = {
    1: lambda p: p,
    2: np.fliplr,
    3: lambda p: np.rot90(p, 2),
    4: np.flipud,
    5: lambda p: p.swapaxes(0, 1),
    6: np.rot90,
    7: lambda p: np.rot90(p, 2).swapaxes(0, 1),
    8: lambda p: np.rot90(p, -1),
}


@pytest.mark.parametrize("format", ["JPEG", "PNG", "WEBP", "TIFF", "AVIF"])
@pytest.mark.parametrize("orientation", STORED)
def test_a_photo_is_stood_upright_before_it_is_cropped(orientation, format):
    upright = noise(5, 4)
    exif = Image.Exif()
    exif[0x0112] = orientation
    stored = STORED[orientation](upright.repeat(8, 0).repeat(8, 1))
    data = saved(stored, format, exif=exif, **OPTIONS.get(format, {}))
    # Of five rows, two fit: one is cut above and two below.
    assert_allclose(shown(data, 4, 2, fit="cover")[..., 0].astype(int), upright[1:3], atol=1)


@pytest.mark.parametrize("exif", [b"Exif\0\0junk", b"Exif\0\0II*\0\xff\xff\xff\x7f"])
def test_damaged_exif_does_not_spoil_a_picture(exif):
    assert (shown(saved(np.full((8, 32), 200), "JPEG", exif=exif)) == 200).all()


@pytest.mark.parametrize("start", [b"Exif\0\0", b"Exif\0\xff"])
def test_a_damaged_tag_before_the_orientation_does_not_hide_it(start):
    make, turn = (0x010F, 2, 9, 0xFFFFFF), (0x0112, 3, 1, 3)
    exif = start + b"II*\0" + struct.pack("<IH" + "HHII" * 2 + "I", 8, 2, *make, *turn, 0)
    data = saved(np.uint8([[0, 200]]).repeat(8, 0).repeat(8, 1), "JPEG", exif=exif)
    assert shown(data, 2, 1)[0, :, 0].tolist() == [200, 0]


@pytest.mark.parametrize(
    ("marker", "body"),
    [(0xE0, b"JFIF\0"), (0xEE, b"Adobe"), (0xED, b"Photoshop 3.0\08BIM\4\4"), (0xE2, b"MPF\0x")],
)
def test_metadata_that_ends_early_does_not_spoil_a_jpeg(marker, body):
    data = saved(np.full((8, 32), 200), "JPEG")
    segment = struct.pack(">BBH", 0xFF, marker, 2 + len(body)) + body
    assert (shown(data[:2] + segment + data[2:]) == 200).all()


def test_an_icon_shows_the_drawing_made_for_that_size():
    small, large = Image.new("RGB", (16, 16), "red"), Image.new("RGB", (48, 48), "blue")
    data = saved(large, "ICO", sizes=[(16, 16), (48, 48)], append_images=[small])
    assert shown(data, 64, 16)[8, 32].tolist() == [255, 0, 0]
    assert shown(data, 24, 24)[8, 8].tolist() == [0, 0, 255]


@pytest.mark.parametrize("dither", [False, True])
def test_the_saved_spec_is_small_and_gives_the_same_pixels(dither):
    board = stage(refresh={"bits": 3})
    content = ImageSpec(data=saved(noise(200, 300, 4)), dither=dither).build(board)
    again = ImageSpec.model_validate_json(content.spec.model_dump_json()).build(board)
    assert len(content.spec.data) < 32 * 8 * 4
    assert_array_equal(again.picture(Moment(0, 0)), content.picture(Moment(0, 0)))


def test_data_is_base64_in_json_both_ways():
    spec = ImageSpec(data=bytes(range(256)), fit="cover")
    body = json.loads(spec.model_dump_json())
    assert base64.b64decode(body["data"], validate=True) == spec.data
    assert ImageSpec.model_validate(body) == spec
    assert ImageSpec.model_validate(spec.model_dump()) == spec


@pytest.mark.parametrize("text", ["+/8=", "-_8", "+/\n8=\n", "data:image/png;base64,+/8="])
def test_base64_is_taken_as_tools_write_it(text):
    assert ImageSpec(data=text).data == b"\xfb\xff"


@pytest.mark.parametrize("text", ["cat.png", "https://example.com/cat", "é", "A"])
def test_other_text_is_not_taken_for_base64(text):
    with pytest.raises(ValidationError, match="is not base64"):
        ImageSpec(data=text)


@pytest.mark.parametrize(
    "data",
    [
        b"P6 2 1 1000 " + struct.pack(">6H", 0, 0, 0, 1000, 200, 0),
        b"P6 2 1 65535 " + struct.pack(">6H", 0, 0, 0, 65535, 13107, 0),
        b"P6 2 1 15 " + bytes([0, 0, 0, 15, 3, 0]),
        b"P3\n# a comment\n2 1\n15\n0 0 0  15 3 0\n",
    ],
)
def test_a_ppm_is_scaled_by_its_own_white(data):
    assert shown(data, 2, 1).tolist() == [[[0, 0, 0], [255, 51, 0]]]
