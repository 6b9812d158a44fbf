import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tlcmatrix.config.chips.current import icc_ma, junction_c, max_heat_mw
from tlcmatrix.config.chips.datasheets import CHIPS
from tlcmatrix.config.errors import UserError
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.config.loading.warnings import settings_warnings

# The data sheets' tables of output current against R_IREF, in mA and ohms.
TI_MA = (2, 5, 10, 15, 20, 25, 30, 35, 40, 45)
TI_OHMS = {
    "TLC59281": (25200, 10100, 5040, 3360, 2520, 2020, 1680, 1440),
    "TLC59282": (25200, 10100, 5050, 3370, 2520, 2020, 1680, 1440, 1260, 1120),
    "TLC59284": (26500, 10600, 5290, 3530, 2650, 2120, 1760, 1510, 1320, 1180),
}
TI_ROWS = [(chip, *row) for chip, ohms in TI_OHMS.items() for row in zip(TI_MA, ohms, strict=False)]


def board(chip, ohms, vcc):
    return parse_settings({"chain": {"chip": chip, "r_iref_ohms": ohms, "vcc": vcc}}, Path())


@pytest.mark.parametrize(("chip", "ma", "ohms"), TI_ROWS)
def test_each_resistor_in_tis_tables_is_accepted_and_gives_its_current(chip, ma, ohms):
    settings = board(chip, ohms, vcc=3.3 if ma <= 35 else 4.0)
    assert settings.chip.peak_ma(ohms) == pytest.approx(ma, rel=0.004)
    assert settings_warnings(settings) == []


@pytest.mark.parametrize(
    ("chip", "ohms", "vcc", "lowest"),
    [
        ("TLC59281", 1430, 5.0, 1440),  # 50.4 V / 35 mA, at any VCC
        ("TLC59282", 1260, 3.6, 1450),  # 50.49 V / 35 mA = 1443
        ("TLC59282", 1100, 5.0, 1130),  # 50.49 V / 45 mA = 1122
        ("TLC59284", 1500, 3.3, 1520),  # 52.91 V / 35 mA = 1512
        ("TLC59284", 2.52, 5.0, 1180),  # kilohms by mistake; 52.91 V / 45 mA = 1176
    ],
)
def test_an_overdriving_resistor_stops_the_start(chip, ohms, vcc, lowest):
    with pytest.raises(UserError, match=f"Use {lowest} Ω or more"):
        board(chip, ohms, vcc)


@given(st.sampled_from(list(CHIPS)), st.floats(3, 5.5))
def test_the_resistors_that_messages_advise_are_accepted(chip, vcc):
    with pytest.raises(UserError) as caught:
        board(chip, 500, vcc)
    [too_large] = settings_warnings(board(chip, 99_000, 3.3))
    for message in (str(caught.value), too_large):
        advised = board(chip, int(re.search(r"Use (\d+) Ω", message)[1]), vcc)
        assert not any("r_iref_ohms" in warning for warning in settings_warnings(advised))


def test_icc_follows_the_data_sheets_worst_figures():
    assert [icc_ma(CHIPS["TLC59282"], ohms) for ohms in (27_000, 3000, 2000, 1500)] == [
        15,
        15,
        24.5,  # 2 kΩ gives the current half way between the two figures'
        34,
    ]


def test_heat_and_junction_temperature_follow_the_package():
    assert junction_c(CHIPS["TLC59284"], "DBQ", 25, 1000) == pytest.approx(25 + 91.5)
    assert max_heat_mw(CHIPS["TLC59281"], "RGE", 85, 125) == pytest.approx((125 - 85) * 24.8)
