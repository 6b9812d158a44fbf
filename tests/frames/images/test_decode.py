import random
import struct

import numpy as np
import pytest
from made_files.image_files import (
    animated,
    apart,  # noqa: F401
    at,
    built,
    gif,
    gif_frame,
    noise,
    png,
    png_chunk,
    saved,
    shown,
)
from made_files.profiles import P3, rgb_profile
from numpy.testing import assert_array_equal

from tlcmatrix.config.errors import TooLarge, UserError
from tlcmatrix.frames.core.content import Moment

PICTURE = noise(16, 16, 3)
FRAMES = [noise(16, 16, 3, seed=seed) for seed in range(3)]
FILES = {
    **{name: saved(PICTURE, name) for name in ("PNG", "JPEG", "GIF", "WEBP", "BMP", "PPM", "ICO")},
    **{f"moving {name}": animated(FRAMES, name, duration=50) for name in ("PNG", "GIF", "WEBP")},
    "progressive": saved(PICTURE, "JPEG", progressive=True),
    "TIFF": saved(PICTURE, "TIFF"),
    "packed TIFF": saved(PICTURE, "TIFF", compression="tiff_lzw"),
    "AVIF": saved(PICTURE, "AVIF"),
    "masked BMP": saved(noise(16, 16, 4), "BMP").replace(b"\1\0 \0\0", b"\1\0 \0\3", 1),
    "PNG with a profile": saved(PICTURE, icc_profile=rgb_profile(P3)),
    "SVG": b'<svg viewBox="0 0 9 9"><!-- a --><text/><path d="M1 1h7v7z" fill="red"/></svg>',
    "bitmap ICO": saved(PICTURE, "ICO", bitmap_format="bmp"),
}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b"hello", "not an image. Send a PNG, JPEG"),
        (b"BMW makes cars", "not an image"),
        (b"<!DOCTYPE html><html><svg/>", "web page"),
        (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic", "HEIC"),
        (b"\0\0\0\x1cftypavif\0\0\0\0avifmif1", "AVIF"),
        (b"\0\0\0\x1cftypmif1\0\0\0\0mif1avif", "AVIF"),
        (b"\0\0\0\x18ftypisom", "MP4.*tlcmatrix stream"),
        (b"%PDF-1.7", "PDF"),
        (b"%!PS-Adobe-3.0 EPSF-3.0", "EPS"),
        (b"\xff\x0a\0", "JPEG XL"),
        (saved(PICTURE, "PCX"), "not an image"),
        (FILES["PNG"].replace(b"\r", b"").replace(b"\n", b""), "--data-binary"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_shown_is_refused_by_name(data, words):
    with pytest.raises(UserError, match=words):
        built(data)


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("share", [0.1, 0.5, 0.8])
def test_a_file_that_is_cut_short_is_refused(name, share):
    with pytest.raises(UserError, match="cut short"):
        built(FILES[name][: int(len(FILES[name]) * share)])


def test_a_png_with_a_wrong_checksum_on_its_pixels_is_refused():
    data = bytearray(FILES["PNG"])
    data[-13] ^= 1
    with pytest.raises(UserError, match="damaged"):
        built(bytes(data))


@pytest.mark.parametrize("name", [name for name in FILES if name != "SVG"])
def test_bytes_after_the_end_of_a_file_do_not_matter(name):
    assert_array_equal(shown(FILES[name] + b"\r\n" + bytes(99)), shown(FILES[name]))


@pytest.mark.parametrize("name", FILES)
def test_a_corrupted_file_gives_a_picture_or_a_user_error(name):
    rng = random.Random(name)
    refused = 0
    for _ in range(80):
        data = bytearray(FILES[name])
        for _ in range(rng.randint(1, 4)):
            start = rng.randrange(rng.choice([40, 200, len(data)]))
            data[start : start + rng.choice([0, 1, 1, 1, 9])] = rng.randbytes(rng.choice([0, 1, 1]))
        try:
            content = built(bytes(data))
        except UserError as error:
            assert "crashed" not in str(error)  # noqa: PT017
            refused += 1
        else:
            assert at(content, 0.07).shape == (8, 32, 3)
            assert content.holds_s(Moment(0.07, 0)) > 0
    assert refused


TOO_LARGE = {
    "65,535 pixels a side": png(1, 70_000, 8, 0, []),
    "of 10,000 frames": gif(1, 1, [gif_frame([[1]])] * 10_001),
    "limit of 10,000 frames": png(1, 1, 8, 0, [], png_chunk(b"acTL", struct.pack(">II", 10**6, 0))),
    "600 megapixels in all": gif(2000, 2000, [gif_frame([[1]])] * 151),
}


@pytest.mark.parametrize("words", TOO_LARGE)
def test_past_a_limit_the_header_is_enough_to_refuse(words):
    with pytest.raises(TooLarge, match=words):
        built(TOO_LARGE[words])


def test_an_animation_that_is_too_large_to_keep_is_refused():
    first = np.random.default_rng(0).integers(0, 256, (256, 256, 4), np.uint8)
    frames = [np.roll(first, shift, 0) for shift in range(80)]  # 80 x 262 kB of noise
    with pytest.raises(TooLarge, match="8 MB"):
        built(animated(frames, "PNG", compress_level=0), 256, 256)
