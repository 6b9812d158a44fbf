from pathlib import Path

import numpy as np
import pytest

from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.frames.leds.current_limits import Debts, Limits, with_room_for_stalls
from tlcmatrix.frames.leds.encoder import Encoder

# 42 x 1.2 V / 2520 Ω is exactly 20 mA.
CHAIN = {"chip": "TLC59281", "r_iref_ohms": 2520}
WHITE = np.full((8, 32, 3), 255, np.uint8)
DOT = np.zeros_like(WHITE)
DOT[3, 20] = 255


def limited(picture, **tables):
    settings = parse_settings({"chain": CHAIN, "refresh": {"gamma": 1.0}} | tables, Path())
    encoder = Encoder(settings)
    return Limits(settings, encoder), encoder.levels(picture)


def max_duty(picture, **tables):
    limits, levels = limited(picture, **tables)
    return limits.max_duty(levels)


def test_no_limit_is_set_by_default():
    assert max_duty(WHITE) == {}


@pytest.mark.parametrize("picture", [WHITE, DOT, WHITE // 5, WHITE * 0])
def test_the_limit_on_one_led_is_the_same_for_every_picture(picture):
    assert max_duty(picture, power={"led_max_ma": 2}) == pytest.approx({"led_max_ma": 2 / 20})


@pytest.mark.parametrize(
    ("picture", "duty"),
    [(WHITE, 256 / (256 * 20)), (WHITE // 5, 256 / (256 * 4)), (DOT, 1), (WHITE * 0, 1)],
)
def test_the_supply_limit_follows_the_pictures_draw(picture, duty):
    assert max_duty(picture, power={"supply_max_ma": 256}) == pytest.approx({"supply_max_ma": duty})


def test_the_draw_counts_each_chips_own_current():
    limits, levels = limited(WHITE, chain=CHAIN | {"r_iref_ohms": [2520, 5040]})
    # 128 LEDs at 20 mA and level 127, and 128 at 10 mA and level 255.
    assert limits.draw_ma(levels, 0.1) == pytest.approx(0.1 * 128 * (20 * 127 / 255 + 10))


def test_the_hottest_chip_sets_the_limit_on_heat():
    power = {"led_supply_v": 12, "led_forward_v": 2, "ambient_c": 85}
    one_chip = WHITE.copy()
    one_chip[:, :16] = 0
    # It sheds 40 °C x 14.3 mW/°C; its ICC is 18 + 22 x (3000 / 2520 - 1) = 22.19 mA.
    duty = (40 * 14.3 - 3.3 * 22.19) / (128 * 10 * 20)
    for picture in (WHITE, one_chip):
        assert max_duty(picture, power=power)["junction_temperature"] == pytest.approx(duty, 1e-4)
    assert max_duty(DOT, power=power) == {"junction_temperature": 1}


def test_red_heats_a_chip_more_than_green():
    power = {"led_supply_v": 5, "led_forward_v": {"r": 2, "g": 3}}
    red, green = (
        max_duty(WHITE * np.uint8(color), power=power, panel={"color": "gr"})
        for color in ((1, 0, 0), (0, 1, 0))
    )
    assert red["junction_temperature"] / green["junction_temperature"] == pytest.approx(2 / 3)


def test_the_manuals_example_is_held_to_34_percent():
    duty = max_duty(
        WHITE[:1, :16],
        chain={},
        panel={"width": 16, "height": 1},
        power={"led_supply_v": 12, "led_forward_v": 2},
    )
    assert duty["junction_temperature"] == pytest.approx((1161 - 61) / 3206, abs=0.001)


def test_room_for_stalls_counts_one_row_for_an_led_and_all_rows_for_the_supply():
    duties = {"led_max_ma": 0.1, "supply_max_ma": 0.1}
    lowered = with_room_for_stalls(duties, Debts(row_s=0.03, panel_s=0.24), row_share=0.25)
    # Over 3 s that is 0.01 and 0.02 of added duty, and a limit may be passed by 1 %.
    assert lowered == pytest.approx({"led_max_ma": 0.091, "supply_max_ma": 0.081})


def test_a_very_long_stall_halves_the_light_and_no_more():
    lowered = with_room_for_stalls({"led_max_ma": 0.1}, Debts(row_s=9, panel_s=9), row_share=1)
    assert lowered == {"led_max_ma": 0.05}
