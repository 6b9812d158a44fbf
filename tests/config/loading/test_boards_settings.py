"""What is refused, and what gets a warning, on the less usual boards."""

from pathlib import Path

import pytest
from daemons import toml
from in_process import command

from tlcmatrix.config.errors import UserError
from tlcmatrix.config.loading.load import load_settings, parse_settings
from tlcmatrix.config.loading.warnings import settings_warnings

OTHER = {"chip": "other", "peak_ma": 20}
SHARED = {"latch": "BLANK"}
REAL = {"chain": {"r_iref_ohms": 2520}}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"bus": {"blank": "TXD", "blank_inverted": True}}, "would leave the panel lit"),
        ({"bus": SHARED | {"blank": "TXD"}}, "stop bit"),
        ({"bus": SHARED, "chain": {"chip": "TLC59281"}}, "TLC59281 latches as LAT rises"),
        ({"bus": SHARED, "chain": OTHER}, "not known whether"),
        ({"bus": SHARED, "rows": {"driver": "shift"}}, "74HC595 latches"),
        ({"bus": {"latch": 5}}, 'write bus.latch = "BLANK"'),
        ({"chain": {"chip": "other"}}, "chain.peak_ma is missing"),
        ({"chain": OTHER | {"r_iref_ohms": 1000}}, "says nothing"),
        ({"chain": {"peak_ma": 20}}, "for another kind of chip"),
        ({"chain": OTHER, "power": {"led_pulse_max_ma": 19}}, "dimming cannot lower a peak"),
        ({"chain": {"outputs_per_led": 2}, "power": {"led_pulse_max_ma": 30}}, "3370 Ω or more"),
        ({"chain": {"outputs_per_led": 9, "unused_outputs": [8]}}, "no 9 neighbouring"),
        ({"power": {"ambient_c": 60, "junction_max_c": 62}}, "with no LED lit"),
        ({"power": {"junction_max_c": 126}}, "125 or less"),
        ({"panel": {"color": "rg"}, "power": {"led_supply_v": {"r": 5}}}, "values for r, g"),
        ({"panel": {"color": "rg"}, "power": {"led_supply_v": {"r": 5, "g": 18}}}, "v.g = 18"),
        ({"digits": {"count": 4, "segments": "abcdeff"}}, "each of a to g once"),
        ({"digits": {"count": 4}, "panel": {"width": 32}}, "Remove panel.width"),
        ({"digits": {"count": 4}, "panel": {"rotate": 180}}, "does not apply to digits"),
    ],
)
def test_a_fault_names_its_cause(tables, words):
    with pytest.raises(UserError, match=words):
        parse_settings(tables, Path())


@pytest.mark.parametrize("part", ["TLC5916", "tlc5926", "TLC59283", "STP16CP05", "MBI5026GF"])
def test_a_real_part_is_no_misspelling(part):
    with pytest.raises(UserError, match='write "other"') as caught:
        parse_settings({"chain": {"chip": part}}, Path())
    assert "Did you mean" not in str(caught.value)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"power": {"led_supply_v": 3.3, "led_forward_v": 3.25}}, "saturation voltage"),
        ({"chain": {"r_iref_ohms": 3400}, "power": {"led_pulse_max_ma": 15}}, "15.8 mA at worst"),
        (REAL | {"bus": {"backend": "pi", "blank_inverted": True}}, "pull-down"),
        (REAL | {"bus": {"backend": "pi", "blank_inverted": True, "blank": 17}}, None),
        ({"power": {"led_supply_v": 3.3, "led_forward_v": 2, "led_pulse_max_ma": 22}}, None),
    ],
)
def test_warnings(tables, words):
    warnings = settings_warnings(parse_settings(tables, Path()))
    assert [words in each for each in warnings] == ([True] if words else [])


def checked(folder, tables):
    (folder / "sign.toml").write_text(toml(tables))
    return command("check", "--config", folder / "sign.toml").stdout


def test_check_gives_the_temperature_for_the_users_own_air_and_limit(tmp_path):
    # 60 °C + 73.2 °C/W x (3.3 V x 18.6 mA + 16 x 3.2 V x 20.04 mA) would be 139.6 °C.
    power = {"led_supply_v": 5, "ambient_c": 60, "junction_max_c": 100}
    assert "100 °C in air at 60 °C, of 100 °C allowed" in checked(tmp_path, {"power": power})
    power = {"led_supply_v": 2.8, "ambient_c": 20}
    assert "48 °C in air at 20 °C, of 125 °C allowed" in checked(tmp_path, {"power": power})


def test_check_claims_nothing_of_another_chips_heat(tmp_path):
    text = checked(tmp_path, {"chain": OTHER, "power": {"led_supply_v": 5}})
    assert "heat: not known" in text
    assert "°C" not in text


def test_check_says_that_a_file_is_empty(tmp_path):
    assert "is empty" in checked(tmp_path, {})
    assert "No faults" not in checked(tmp_path, {})


def test_iref_takes_the_air_warns_of_headroom_and_stays_in_range():
    assert "junction at 140 °C, above 100 °C" in (
        command("iref", "2k52", "--ambient", "60°C", "--junction-max", 100).stdout
    )
    assert (
        "saturation" in command("iref", "20mA", "--led-supply", 3.3, "--led-forward", 3.25).stdout
    )
    parts = command("iref", "2mA").stdout
    assert "24.9 kΩ" in parts
    assert "25.5 kΩ" not in parts


def test_init_writes_digits_another_chip_and_the_pio(tmp_path):
    path = tmp_path / "sign.toml"
    flags = "--digits 6 --chip other --peak-ma 25mA --pio --blank 17 --blank-inverted"
    assert command("init", "--config", path, *flags.split()).returncode == 0
    settings = load_settings(path)
    assert (settings.panel_size, settings.panel.scan, settings.chain.peak_ma) == ((24, 5), 6, 25)
    assert (settings.bus.backend, settings.bus.blank_inverted) == ("pio", True)
    assert "pull-down" in path.read_text()
