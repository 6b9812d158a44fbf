"""The arithmetic of current and heat, for one chip."""

import math

from .datasheets import MIN_OUTPUT_MA, SATURATION_AT_MA, SATURATION_V, Chip

# TI's tables round resistors to three figures, which puts some 0.2 % past the chip's range.
_TABLE_ROUNDING = 1.0025


def overdrives(chip: Chip, r_iref_ohms: float, vcc: float) -> bool:
    return chip.peak_ma(r_iref_ohms) > chip.max_ma(vcc) * _TABLE_ROUNDING


def underdrives(chip: Chip, r_iref_ohms: float) -> bool:
    return chip.peak_ma(r_iref_ohms) < MIN_OUTPUT_MA / _TABLE_ROUNDING


def lowest_r_iref_ohms(chip: Chip, max_ma: float) -> int:
    """The lowest resistor, in steps of 10 Ω, that gives no more than `max_ma`."""
    return 10 * math.ceil(round(min(chip.r_iref_ohms(max_ma), 1e9) / 10, 6))


def icc_ma(chip: Chip, r_iref_ohms: float) -> float:
    """The chip's own worst draw: a line through TI's two figures, and never under the lower."""
    steps = max(0.0, 3000 / r_iref_ohms - 1)
    return chip.icc_at_3k_ma + steps * (chip.icc_at_1k5_ma - chip.icc_at_3k_ma)


def logic_heat_mw(chip: Chip, r_iref_ohms: float, vcc: float) -> float:
    return vcc * icc_ma(chip, r_iref_ohms)


def output_heat_mw(peak_ma: float, led_supply_v: float, led_forward_v: float) -> float:
    """The heat of one output while it is lit: it drops whatever the LED does not."""
    return (led_supply_v - led_forward_v) * peak_ma


def junction_c(chip: Chip, package: str, ambient_c: float, heat_mw: float) -> float:
    return ambient_c + chip.package_c_per_w[package] * heat_mw / 1000


def max_heat_mw(chip: Chip, package: str, ambient_c: float, junction_max_c: float) -> float:
    """Return the heat that takes the junction to its limit."""
    return 1000 * (junction_max_c - ambient_c) / chip.package_c_per_w[package]


def saturation_v(output_ma: float) -> float:
    """Return the voltage that an output needs across it to hold its current."""
    return SATURATION_V * max(1.0, output_ma / SATURATION_AT_MA)


def spread_ma(chip: Chip, r_iref_ohms: float, resistor_percent: float) -> tuple[float, float]:
    """Return an output's lowest and highest current, with all tolerances at their worst."""

    def at_worst(sign: int) -> float:
        ohms = r_iref_ohms * (1 - sign * resistor_percent / 100)
        between_chips = 1 + sign * chip.chip_error_percent / 100
        between_outputs = 1 + sign * chip.output_error_percent / 100
        return chip.peak_ma(ohms) * between_chips * between_outputs

    return at_worst(-1), at_worst(1)
