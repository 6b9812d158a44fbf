"""The three chips, from TI's data sheets."""

from collections.abc import Mapping
from typing import NamedTuple

OUTPUTS_PER_CHIP = 16
MAX_SCLK_HZ = 35_000_000
MIN_OUTPUT_MA = 2.0
LOW_VCC_MAX_MA = 35.0
LOW_VCC_V = 3.6
MAX_JUNCTION_C = 125.0
HIGH_LEVEL_SHARE_OF_VCC = 0.7
# An output regulates only with this much across it. It is the TLC59282's typical figure, and the
# other data sheets give none.
SATURATION_V = 0.31
SATURATION_AT_MA = 20.0


class Signals(NamedTuple):
    """What a chip needs of its LAT and its BLANK."""

    edge_latch: bool  # LAT works on its rising edge; else the latch is open while LAT is high
    least_pulse_ns: int  # of BLANK


# These suit a chip whose data sheet we do not have: LAT is pulsed after each whole shift.
CAUTIOUS_SIGNALS = Signals(edge_latch=True, least_pulse_ns=100)


class Chip(NamedTuple):
    name: str
    current_gain: float
    v_iref: float
    high_vcc_max_ma: float
    signals: Signals
    max_led_supply_v: float
    output_error_percent: float  # the worst, between the outputs of one chip
    chip_error_percent: float  # the worst, between chips
    icc_at_3k_ma: float  # the worst, with all outputs on and R_IREF at 3 kΩ
    icc_at_1k5_ma: float
    package_c_per_w: Mapping[str, float]  # junction to ambient

    def peak_ma(self, r_iref_ohms: float) -> float:
        """The current through a lit LED."""
        return 1000 * self.current_gain * self.v_iref / r_iref_ohms

    def r_iref_ohms(self, peak_ma: float) -> float:
        return 1000 * self.current_gain * self.v_iref / peak_ma

    def max_ma(self, vcc: float) -> float:
        return self.high_vcc_max_ma if vcc > LOW_VCC_V else LOW_VCC_MAX_MA


CHIPS = {
    chip.name: chip
    for chip in (
        Chip(
            "TLC59281",
            current_gain=42.0,
            v_iref=1.2,
            high_vcc_max_ma=35,
            signals=Signals(edge_latch=True, least_pulse_ns=20),
            max_led_supply_v=17,
            output_error_percent=3,
            chip_error_percent=6,
            icc_at_3k_ma=18,
            icc_at_1k5_ma=40,
            # Its data sheet gives derating factors, in mW/°C.
            package_c_per_w={"DBQ": 1000 / 14.3, "RGE": 1000 / 24.8},
        ),
        Chip(
            "TLC59282",
            current_gain=41.9,
            v_iref=1.205,
            high_vcc_max_ma=45,
            signals=Signals(edge_latch=False, least_pulse_ns=30),
            max_led_supply_v=17,
            output_error_percent=2,
            chip_error_percent=3,
            icc_at_3k_ma=15,
            icc_at_1k5_ma=34,
            package_c_per_w={"DBQ": 73.2, "RGE": 46.8},
        ),
        Chip(
            "TLC59284",
            current_gain=43.8,
            v_iref=1.208,
            high_vcc_max_ma=45,
            signals=Signals(edge_latch=False, least_pulse_ns=50),
            max_led_supply_v=10,
            output_error_percent=3,
            chip_error_percent=4,
            icc_at_3k_ma=9,
            icc_at_1k5_ma=11,
            package_c_per_w={"DBQ": 91.5},
        ),
    )
}
