import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from peers.packets import ELSEWHERE, HERE, noise, pieces, ppm, shown

from tlcmatrix.api.streams.flaschen_taschen import FlaschenTaschenReceiver
from tlcmatrix.api.streams.udp import Dropped
from tlcmatrix.config.tables.streams import FlaschenTaschenSettings

BLACK, RED, GREEN, BLUE = (0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255)


def receiver(width, height):
    return FlaschenTaschenReceiver(FlaschenTaschenSettings(), (width, height))


def row(*colors):
    return bytes(value for color in colors for value in color)


@pytest.mark.parametrize(
    ("comment", "footer", "x", "y"),
    [
        ("", "", 0, 0),
        ("#FT: 2 1 13\n", "", 2, 1),
        ("# by a script\n#FT: 2\n", "", 2, 0),
        ("", "\n2 1 13\n", 2, 1),
        ("", "2 # across\n1", 2, 1),
        ("#FT: 2 1\n", "\n1\n", 1, 1),
        ("#FT: 2 1\n", " \n", 2, 1),
        ("", "\n#FT: 2 1\n", 0, 0),
        ("", "2 1 0\n\0", 2, 1),
    ],
)
def test_the_offset_may_be_in_the_header_or_the_footer(comment, footer, x, y):
    expected = np.zeros((2, 3, 3), np.uint8)
    expected[y, x] = RED
    assert shown(receiver(3, 2), [ppm([[RED]], comment, footer)]) == [expected.tobytes()]


@pytest.mark.parametrize("pixel", [b"\n\n\n", b" #1", b"255"])
def test_pixels_that_look_like_the_header_are_pixels(pixel):
    assert shown(receiver(1, 1), [b"P6 1 1 255\n" + pixel]) == [pixel]


@given(st.integers(-9, 9), st.integers(-9, 9), st.integers(1, 8), st.integers(1, 8))
def test_an_image_is_clipped_and_leaves_the_rest_alone(x, y, width, height):
    below, image = noise(0, 5, 4), noise(1, width, height)
    expected = below.copy()
    for down, across in np.ndindex(height, width):
        if 0 <= x + across < 5 and 0 <= y + down < 4:
            expected[y + down, x + across] = image[down, across]
    frames = shown(receiver(5, 4), [ppm(below), ppm(image, f"#FT: {x} {y}\n")])
    assert frames[-1] == expected.tobytes()


def test_the_highest_pixel_that_is_not_black_shows():
    packets = [
        ppm([[BLACK, BLACK, BLUE, (1, 1, 1)]], footer="0 0 99"),
        ppm([[BLACK, GREEN, GREEN, GREEN]], footer="0 0 5"),
        ppm([[RED, RED, RED, RED]], footer="0 0 -1"),
    ]
    assert shown(receiver(4, 1), packets)[-1] == row(RED, GREEN, BLUE, (1, 1, 1))


def test_a_quiet_layer_is_wiped_but_the_background_lasts_as_long_as_any():
    panel = receiver(3, 1)
    shown(panel, [ppm([[RED] * 3]), ppm([[GREEN]], footer="1 0 1")])
    shown(panel, [ppm([[BLUE]], footer="2 0 2")], now_s=10)
    assert panel.due_s == 15
    frame = panel.take(15)
    assert (frame.picture.tobytes(), frame.lasts_s) == (row(RED, RED, BLUE), 10)
    assert shown(panel, [ppm([[GREEN]])], now_s=25) == [row(GREEN, BLACK, BLACK)]


def test_raw_pixels_of_exactly_the_pictures_size_need_no_header():
    assert shown(receiver(2, 1), [b"P6 abc"]) == [b"P6 abc"]


def test_the_strips_of_a_large_image_show_together():
    # A datagram holds 85 rows of 256 pixels.
    image, panel = noise(0, 256, 128), receiver(256, 128)
    strips = [ppm(image[:85]), ppm(image[85:], footer="0 85")]
    assert shown(panel, strips) == [image.tobytes()]
    assert shown(panel, [ppm(image[43:])]) == []
    assert shown(panel, now_s=panel.due_s) == [image[43:].tobytes() + image[85:].tobytes()]


def test_an_image_that_ffmpeg_cut_up_is_joined_whatever_others_send():
    image, panel = noise(0, 64, 32), receiver(64, 32)
    first, *rest = pieces(ppm(image), 1472)
    shown(panel, [first])
    shown(panel, [ppm([[RED]])], sender=ELSEWHERE)
    assert shown(panel, rest) == [image.tobytes()]


@pytest.mark.parametrize("lost", range(5))
def test_a_cut_image_that_lost_a_piece_never_shows(lost):
    panel, image = receiver(64, 32), noise(1, 64, 32)
    damaged = pieces(ppm(noise(0, 64, 32)), 1472)
    del damaged[lost]
    frames = []
    for piece in damaged + pieces(ppm(image), 1472):
        try:
            frames += shown(panel, [piece])
        except Dropped:
            assert piece in damaged
    assert frames == [image.tobytes()]


@pytest.mark.parametrize(
    ("packet", "reason"),
    [
        (b"", "neither"),
        (b"P5 1 1 255\na", "neither"),
        (b"P6 -1 1 255\nabc", "neither"),
        (b"P6" + b" #" * 30000, "neither"),
        (b"P6 2 1 255\nabc", "as many pixels"),
        (b"P6 0 1 255\n", "no pixels"),
        (b"P6 1 1 65535\naabbcc", "rgb24"),
        (b"P6 1 1 255\nabcdef", "not numbers"),
        (b"P6 1 1 255\nabc" + b"9" * 5000, "not numbers"),
        (b"P6 99999 99999 255\n".ljust(1472), "Scale it to 2 x 1"),
    ],
    ids=range(10),
)
def test_a_bad_image_is_dropped_with_its_reason(packet, reason):
    panel = receiver(2, 1)
    with pytest.raises(Dropped, match=reason):
        panel.receive(packet, HERE, 0)
    assert shown(panel, now_s=1) == []


def test_a_setting_keeps_the_background_but_not_the_layers_above():
    panel = FlaschenTaschenReceiver(FlaschenTaschenSettings(keep_background=True), (1, 1))
    assert shown(panel, [ppm([[RED]]), ppm([[BLUE]], "#FT: 0 0 1\n")]) == [row(RED), row(BLUE)]
    frame = panel.take(15)
    assert (frame.picture.tobytes(), frame.lasts_s) == (row(RED), float("inf"))
    assert panel.due_s == float("inf")
