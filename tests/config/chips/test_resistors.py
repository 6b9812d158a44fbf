import pytest

from tlcmatrix.config.chips.resistors import E24, E96, next_in_series, parse_ma, parse_ohms
from tlcmatrix.config.errors import UserError

WAYS = "2520 2.52k 2k52 2K52 2,52k 2,520 2.520 2.520k 2520Ω 2520\u2126 2520R 2_520 2k52Ω".split()  # noqa: SIM905


@pytest.mark.parametrize("text", [*WAYS, "2.52 kΩ", "2 520 Ohms", "2.52 kohm"])
def test_a_resistor_is_read_however_it_is_written(text):
    assert parse_ohms(text) == 2520


@pytest.mark.parametrize("text", ["20mA", "20 MA", "0.02A", "0,020 A", "20.000mA", "20000µA"])
def test_a_current_is_read_however_it_is_written(text):
    assert parse_ma(text) == pytest.approx(20)


@pytest.mark.parametrize("text", ["", "k", "-2k", "nan", "1e999", "2k5k", "20mA", "20", "2.52"])
def test_what_is_no_resistor_or_is_ambiguous_is_refused(text):
    with pytest.raises(UserError, match="Write"):
        parse_ohms(text)


@pytest.mark.parametrize(
    ("ohms", "e24", "e96"),
    [(2520, 2700, 2550), (1500, 1500, 1500), (9770, 10_000, 10_000), (5050, 5100, 5110)],
)
def test_the_part_to_buy_is_never_lower(ohms, e24, e96):
    assert (next_in_series(E24, ohms), next_in_series(E96, ohms)) == (e24, e96)
