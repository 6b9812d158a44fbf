import numpy as np
import pytest
from made_files.image_files import animated, apart, at, built, heic, noise, saved, shown  # noqa: F401
from made_files.profiles import P3, SRGB, grey_inks_profile, grey_profile, rgb_profile
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

# sRGB's red, as Display P3 writes it.
P3_RED = np.full((16, 64, 3), (234, 51, 35), np.uint8)


@pytest.mark.parametrize(
    ("format", "options"),
    [
        ("PNG", {}),
        ("JPEG", {"quality": 100}),
        ("WEBP", {"lossless": True}),
        ("TIFF", {}),
        ("AVIF", {"quality": 100}),
    ],
)
def test_display_p3_red_is_red(format, options):
    data = saved(P3_RED, format, icc_profile=rgb_profile(P3), **options)
    # sRGB's curve is so steep at 0 that one code of P3 is worth several.
    assert_allclose(shown(data)[4, 16].astype(int), (255, 0, 0), atol=8)


def test_an_iphones_heic_has_its_profile_applied(tmp_path):
    data = heic(saved(P3_RED, "JPEG", quality=100, icc_profile=rgb_profile(P3)), tmp_path)
    assert_allclose(shown(data)[4, 16].astype(int), (255, 0, 0), atol=12)


def test_a_large_progressive_jpeg_keeps_its_profile():
    image = Image.new("RGB", (4000, 2400), (234, 51, 35))
    data = saved(image, "JPEG", quality=100, progressive=True, icc_profile=rgb_profile(P3))
    assert_allclose(shown(data)[4, 16].astype(int), (255, 0, 0), atol=8)


def test_a_palette_an_alpha_and_every_frame_go_through_the_profile():
    # Under a gamma of 1, code 55 is 21.6 % of the light, which sRGB writes as 128.
    linear = rgb_profile(SRGB, gamma=1)
    indexed = Image.fromarray(np.uint8([[55]])).convert("P")
    assert shown(saved(indexed, icc_profile=linear), 1, 1).tolist() == [[[128] * 3]]
    frames = [[[[55, 0, 0, 255]]], [[[0, 55, 0, 51]]]]
    content = built(animated(frames, "PNG", duration=100, icc_profile=linear), 1, 1)
    assert content.reel.frame(1).tolist() == [[[0, 128, 0, 51]]]


@pytest.mark.parametrize("grey", [np.uint8([[0, 1, 55]]), np.uint16([[0, 257, 55 * 257]])])
def test_a_grey_profile_is_applied(grey):
    data = saved(Image.fromarray(grey), icc_profile=grey_profile(gamma=1))
    assert shown(data, 3, 1)[0, :, 0].tolist() == [0, 13, 128]


def test_a_cmyk_profile_is_applied():
    image = Image.new("CMYK", (1, 1), (255, 0, 0, 0))
    data = saved(image, "TIFF", icc_profile=grey_inks_profile())
    assert_allclose(shown(data, 1, 1)[0, 0].astype(int), 119, atol=2)  # L* 50


@pytest.mark.parametrize(
    "profile",
    [rgb_profile(SRGB), rgb_profile(P3)[:200], b"junk", grey_profile(1), grey_inks_profile()],
    ids=["sRGB", "cut short", "junk", "for grey", "for CMYK"],
)
def test_an_srgb_profile_or_one_that_cannot_be_used_changes_no_pixel(profile):
    colors = noise(8, 32, 3)
    assert_array_equal(at(built(saved(colors, icc_profile=profile))), colors)
