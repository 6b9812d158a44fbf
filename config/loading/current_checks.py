"""Faults of the currents, the voltages and the heat."""

from collections.abc import Iterator
from typing import Any

from ..chips.current import logic_heat_mw, lowest_r_iref_ohms, max_heat_mw, overdrives
from ..settings import Settings
from ..tables.board import RGB
from .bus_checks import Faults


def keys_by_value(key: str, given: Any) -> dict[float, str]:
    """Return each different number of a setting, with the first key that gives it."""
    if isinstance(given, dict):
        return {value: f"{key}.{name}" for name, value in reversed(given.items())}
    if isinstance(given, tuple):
        return {value: f"{key}[{given.index(value)}]" for value in given}
    return {} if given is None else {given: key}


def resistors(settings: Settings) -> dict[float, str]:
    """Return each different R_IREF with its key. Another kind of chip has none that we know."""
    return keys_by_value("chain.r_iref_ohms", settings.chain.r_iref_ohms if settings.chip else None)


def output_currents(settings: Settings) -> Iterator[tuple[str, float]]:
    """Yield each setting that gives a current, as `key = value`, with an output's milliamps."""
    if chip := settings.chip:
        for ohms, key in resistors(settings).items():
            yield f"{key} = {ohms:g}", chip.peak_ma(ohms)
    else:
        for peak_ma, key in keys_by_value("chain.peak_ma", settings.chain.peak_ma).items():
            yield f"{key} = {peak_ma:g}", peak_ma


def headrooms(settings: Settings) -> Iterator[tuple[str, float, float]]:
    """Yield the key of each LED supply, its volts, and the most that an LED on it drops."""
    power = settings.power
    supply = power.led_supply_v
    drops = power.led_forward_v
    highest_drop_v = max(drops.values(), default=0) if isinstance(drops, dict) else drops
    if isinstance(supply, dict):
        for name in sorted(supply, key=RGB.index):
            drop_v = drops.get(name, 0) if isinstance(drops, dict) else drops
            yield f"power.led_supply_v.{name}", supply[name], drop_v
    elif supply:
        yield "power.led_supply_v", supply, highest_drop_v


def missing_current_faults(settings: Settings) -> Faults:
    chain = settings.chain
    has_resistor = "r_iref_ohms" in chain.model_fields_set
    if not settings.chip:
        if chain.peak_ma is None:
            yield (
                'chain.peak_ma is missing, and chain.chip = "other" has no formula for it. Give '
                "one output's current in mA, from the chip's data sheet and its resistor."
            )
        elif has_resistor:
            yield 'chain.r_iref_ohms says nothing of a chip that is "other". Remove it.'
    elif chain.peak_ma is not None:
        yield (
            f"chain.peak_ma is for another kind of chip, since a {chain.chip}'s current follows "
            'from chain.r_iref_ohms. Remove it, or set chain.chip = "other".'
        )
    elif not settings.bus.is_simulated and not has_resistor:
        yield (
            "chain.r_iref_ohms is missing, and real hardware has no default. "
            "Give the resistor between each chip's IREF pin and ground, in ohms."
        )


def overdrive_faults(settings: Settings) -> Faults:
    chip = settings.chip
    vcc = settings.chain.vcc
    for ohms, key in resistors(settings).items():
        if chip and overdrives(chip, ohms, vcc):
            yield (
                f"{key} = {ohms:g} gives {chip.peak_ma(ohms):.1f} mA, but a {chip.name} at "
                f"{vcc:g} V allows {chip.max_ma(vcc):g} mA. "
                f"Use {lowest_r_iref_ohms(chip, chip.max_ma(vcc))} Ω or more."
            )


def pulse_faults(settings: Settings) -> Faults:
    rating_ma = settings.power.led_pulse_max_ma
    tied = settings.chain.outputs_per_led
    for setting, output_ma in output_currents(settings):
        if rating_ma and round(tied * output_ma, 6) > rating_ma:
            outputs = f" from {tied} outputs" if tied > 1 else ""
            fix = "Fit a resistor that gives less"
            if settings.chip:
                fix = f"Use {lowest_r_iref_ohms(settings.chip, rating_ma / tied)} Ω or more"
            yield (
                f"{setting} gives {tied * output_ma:.2f} mA{outputs}, above "
                f"power.led_pulse_max_ma = {rating_ma:g}, and dimming cannot lower a peak. {fix}."
            )


def rating_faults(settings: Settings) -> Faults:
    if not (chip := settings.chip):
        return
    if settings.chain.package not in chip.package_c_per_w:
        yield (
            f'chain.package = "{settings.chain.package}" is not made for the {chip.name}. '
            f'Use "{next(iter(chip.package_c_per_w))}".'
        )
    for key, supply_v, _ in headrooms(settings):
        if supply_v > chip.max_led_supply_v:
            yield (
                f"{key} = {supply_v:g} is above the {chip.max_led_supply_v:g} V that a "
                f"{chip.name}'s outputs stand. Use a lower supply."
            )


def headroom_faults(settings: Settings) -> Faults:
    for key, supply_v, drop_v in headrooms(settings):
        if supply_v <= drop_v:
            yield (
                f"{key} = {supply_v:g} cannot light LEDs that drop {drop_v:g} V "
                "(power.led_forward_v). Use a higher supply, or correct the drop."
            )


def temperature_faults(settings: Settings) -> Faults:
    chip = settings.chip
    chain = settings.chain
    power = settings.power
    is_own_limit = "junction_max_c" in power.model_fields_set
    if not (chip and is_own_limit and chain.package in chip.package_c_per_w):
        return
    allowed_mw = max_heat_mw(chip, chain.package, power.ambient_c, power.junction_max_c)
    if any(logic_heat_mw(chip, ohms, chain.vcc) >= allowed_mw for ohms in resistors(settings)):
        yield (
            f"In air at power.ambient_c = {power.ambient_c:g}, a chip passes power.junction_max_c "
            f"= {power.junction_max_c:g} with no LED lit. Raise the limit, or cool the box."
        )
