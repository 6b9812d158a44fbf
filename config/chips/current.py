"""The arithmetic of current and heat, for one chip."""

import math

from .datasheets import MAX_JUNCTION_C, MIN_OUTPUT_MA, Chip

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


def max_heat_mw(chip: Chip, package: str, ambient_c: float) -> float:
    """The heat that takes the junction to its limit."""
    return 1000 * (MAX_JUNCTION_C - ambient_c) / chip.package_c_per_w[package]
