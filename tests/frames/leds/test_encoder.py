from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from wirings import wirings

from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.frames.leds.encoder import Encoder
from tlcmatrix.frames.leds.words import to_words

LINEAR = {"gamma": 1.0}
RAMP = np.arange(256, dtype=np.uint8).reshape(1, 256, 1).repeat(3, axis=2)
STRIP = {"width": 256, "height": 1}


def encoder(folder=Path(), **tables):
    return Encoder(parse_settings(tables, folder))


def white(width, height):
    return np.full((height, width, 3), 255, np.uint8)


def test_with_linear_gamma_and_8_bits_the_level_is_the_pixel():
    assert encoder(panel=STRIP, refresh=LINEAR).levels(RAMP).tolist() == [list(range(256))]


def test_cie_gamma_makes_a_lightness_of_60_into_28_percent_light():
    # 153 / 255 is L* = 60, and ((60 + 16) / 116) ** 3 x 4095 = 1151.6.
    assert encoder(panel=STRIP, refresh={"bits": 12}).levels(RAMP)[0, 153] == 1152


def test_with_12_bits_every_level_above_0_gives_light_even_when_trimmed():
    chain = {"r_iref_ohms": [1500] * 15 + [25_000]}
    levels = encoder(panel=STRIP, chain=chain, refresh={"bits": 12}).levels(RAMP)[0]
    assert levels[0] == 0
    assert levels[1:].min() > 0


@given(st.integers(1, 12), st.just("cie1931") | st.floats(0.1, 5), st.floats(0.01, 1))
def test_light_never_falls_as_the_level_rises(bits, gamma, balance):
    panel = STRIP | {"color": "rg", "white_balance": {"g": balance}}
    levels = encoder(panel=panel, refresh={"bits": bits, "gamma": gamma}).levels(RAMP)
    red, green = levels.reshape(256, 2).T.astype(int)
    assert (red[0], green[0], red[-1]) == (0, 0, 2**bits - 1)
    assert green[-1] > 0
    assert min(np.diff(red).min(), np.diff(green).min()) >= 0


def test_outputs_with_no_led_stay_at_0():
    chain = {"unused_outputs": [0], "chips": 2}
    levels = encoder(panel={"width": 3, "height": 1}, chain=chain).levels(white(3, 1))
    assert levels.tolist() == [[0, 255, 255, 255] + [0] * 28]


def test_a_stronger_chip_is_trimmed_to_match_the_weakest():
    made = encoder(chain={"r_iref_ohms": [2520, 5050]})
    # 255 x 2520 / 5050 = 127.2; and 41.9 x 1.205 V over each resistor is 20.04 and 10.00 mA.
    assert made.levels(white(32, 8)).tolist() == [[127] * 16 + [255] * 16] * 8
    assert (made.peak_ma, made.white_ma) == pytest.approx((20.04, 10.00), abs=0.005)


def test_colours_keep_the_currents_that_their_resistors_give():
    made = encoder(
        panel={"width": 16, "height": 1, "color": "rg", "chip_per_color": True},
        chain={"r_iref_ohms": {"r": 2520, "g": 5050}},
    )
    assert made.levels(white(16, 1)).tolist() == [[255] * 32]
    assert made.white_ma == pytest.approx(20.04, abs=0.005)


def test_white_balance_and_gains_multiply(tmp_path):
    (tmp_path / "gains.csv").write_text("x,y,gain,color\n0,0,0.5,g\n1,0,0,r\n")
    panel = {"width": 2, "height": 1, "color": "rg", "mirror": True}
    made = encoder(tmp_path, panel=panel | {"white_balance": {"g": 0.8}, "gains": "gains.csv"})
    # Mirrored, the viewer's pixel 1 comes first. 255 x 0.8 = 204.
    assert made.levels(white(2, 1))[0, :4].tolist() == [0, 204, 255, 102]


def test_trimmed_light_looks_like_the_picture():
    made = encoder(chain={"r_iref_ohms": [2520, 5050]})
    duty = np.array([[127 / 255] * 16 + [0.2812] * 16] * 8)
    assert made.picture_of(duty).tolist() == [[[255] * 3] * 16 + [[153] * 3] * 16] * 8


def test_a_picture_of_another_size_is_refused():
    with pytest.raises(ValueError, match="shape"):
        encoder().levels(white(8, 32))


@given(wirings(), st.sampled_from([LINEAR, {"bits": 12}]), st.integers(0, 2**32))
def test_any_picture_on_any_wiring_comes_back_from_its_words(tables, refresh, seed):
    settings = parse_settings(tables | {"refresh": refresh}, Path())
    made, (width, height) = Encoder(settings), settings.panel_size
    picture = np.random.default_rng(seed).integers(0, 256, (height, width, 3), np.uint8)
    if settings.panel.is_mono:
        picture[..., 1:] = picture[..., :1]
    else:
        picture[..., [name not in settings.panel.color for name in "rgb"]] = 0
    words = to_words(made.levels(picture), made.planes)
    lit = (words[..., None] >> np.arange(16)) & 1
    light = sum(lit[:, plane] * 2**plane for plane in range(made.planes)) / (2**made.planes - 1)
    assert np.array_equal(made.picture_of(light.reshape(len(words), -1)), picture)
