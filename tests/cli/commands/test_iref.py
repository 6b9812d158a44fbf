import pytest
from in_process import command


@pytest.mark.parametrize(
    ("chip", "current", "kilohms"),  # from TI's tables
    [("TLC59281", "10mA", 5.04), ("tlc59282", "35 mA", 1.44), ("TLC59284", "20mA", 2.65)],
)
def test_a_current_gives_the_data_sheets_resistor(chip, current, kilohms):
    said = command("iref", *current.split(), "--chip", chip).stdout
    assert round(float(said.split()[1]), 2) == kilohms


def test_a_resistor_gives_its_current_the_parts_to_buy_and_their_spread():
    said = command("iref", "2k52").stdout
    assert "gives 20.04 mA" in said  # 41.9 x 1.205 V / 2520 Ω
    # 19.80 x 0.97 x 0.98 / 1.01, and 19.80 x 1.03 x 1.02 / 0.99
    assert "2.55 kΩ  19.80 mA  (at worst 18.6 to 21.0 mA)" in said
    assert "2.7 kΩ  18.70 mA" in said


def test_a_chip_that_would_overheat_is_pointed_out():
    said = command("iref", "2520", "--led-supply", "12V", "--led-forward", "2").stdout
    # 61 mW of logic and 16 x 10 V x 20.04 mA, at 73.2 °C/W from 40 °C
    assert "3267 mW" in said
    assert "DBQ  junction at 279 °C, above 125 °C" in said


def test_45_ma_needs_a_high_vcc():
    assert "allows 35 mA. Use 1450 Ω" in command("iref", "45mA").stderr
    assert "1.122 kΩ" in command("iref", "45mA", "--vcc", "5").stdout


@pytest.mark.parametrize("value", ["0mA", "0R", "20", "red", "999999999k", "5A"])
def test_a_value_that_cannot_be_used_is_one_line_of_error(value):
    done = command("iref", value)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
