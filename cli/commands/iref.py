"""Turn a current into the resistor R_IREF, or a resistor into its current.

examples:
  tlcmatrix iref 20mA
  tlcmatrix iref 2k52 --chip TLC59284
  tlcmatrix iref 30mA --led-supply 12 --led-forward 3
  tlcmatrix iref 20mA --ambient 60 --junction-max 100
"""

from argparse import ArgumentParser, Namespace

from ...config.chips.current import (
    junction_c,
    logic_heat_mw,
    lowest_r_iref_ohms,
    max_heat_mw,
    output_heat_mw,
    overdrives,
    saturation_v,
    spread_ma,
    underdrives,
)
from ...config.chips.datasheets import CHIPS, MIN_OUTPUT_MA, OUTPUTS_PER_CHIP, Chip
from ...config.chips.resistors import (
    E24,
    E96,
    format_ohms,
    next_in_series,
    parse_ma,
    parse_ohms,
    previous_in_series,
)
from ...config.errors import UserError
from ...config.settings import Settings
from ..bringup.flag_names import settings_from_flags

_SERIES = (("E96", E96, 1), ("E24", E24, 5))  # with the usual tolerance, in percent
_LEAST_MA = 0.1
_FLAGS_BY_KEY = {
    "chain.chip": "--chip",
    "chain.vcc": "--vcc",
    "power.led_supply_v": "--led-supply",
    "power.led_forward_v": "--led-forward",
    "power.ambient_c": "--ambient",
    "power.junction_max_c": "--junction-max",
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("value", nargs="+", help="a current (20mA) or a resistor (2.52k, 2k52)")
    parser.add_argument("--chip", default="TLC59282", help="(default: %(default)s)")
    for flag, default, meaning in (
        ("--vcc", "3.3", "the chip's supply"),
        ("--led-supply", "5", "the LEDs' supply"),
        ("--led-forward", "1.8", "what an LED drops"),
    ):
        help_text = f"{meaning} (default: {default})"
        parser.add_argument(flag, type=volts, default=default, metavar="VOLTS", help=help_text)
    for flag, default, meaning in (
        ("--ambient", "40", "the air around the chips"),
        ("--junction-max", "125", "the hottest that a chip may get"),
    ):
        help_text = f"{meaning} (default: {default})"
        parser.add_argument(flag, type=celsius, default=default, metavar="°C", help=help_text)


def celsius(text: str) -> float:
    return float(text.lower().replace(",", ".").rstrip("c° "))


def volts(text: str) -> float:
    return float(text.lower().replace(",", ".").rstrip("v "))


def run(arguments: Namespace) -> None:
    power = {
        "led_supply_v": arguments.led_supply,
        "led_forward_v": arguments.led_forward,
        "ambient_c": arguments.ambient,
        "junction_max_c": arguments.junction_max,
    }
    tables = {"chain": {"chip": arguments.chip, "vcc": arguments.vcc}, "power": power}
    if arguments.chip.lower() == "other":
        raise UserError("Only its own data sheet gives another chip's resistor. Look it up there.")
    settings = settings_from_flags(tables, _FLAGS_BY_KEY)
    chip = CHIPS[settings.chain.chip]
    ohms = _ohms(" ".join(arguments.value), chip, settings.chain.vcc)
    print(f"{chip.name}: {format_ohms(ohms)} gives {chip.peak_ma(ohms):.2f} mA in each lit LED.")
    if underdrives(chip, ohms):
        print(f"Under {MIN_OUTPUT_MA:g} mA it may be unsteady. Use more, and lower the brightness.")
    _print_parts(chip, ohms)
    _print_heat(chip, settings, ohms)
    needed_v = saturation_v(chip.peak_ma(ohms))
    if round(settings.power.headroom_v(0), 6) < needed_v:
        print(
            f"\nWarning: an output needs its saturation voltage, about {needed_v:.2g} V, to "
            f"regulate, and has {settings.power.headroom_v(0):.2g} V. Use a higher --led-supply."
        )


def _print_parts(chip: Chip, ohms: float) -> None:
    print("\nNearest parts that give no more, within the chip's range:")
    for name, series, percent in _SERIES:
        part = next_in_series(series, ohms)
        if underdrives(chip, part):
            part = previous_in_series(series, chip.r_iref_ohms(MIN_OUTPUT_MA))
        low_ma, high_ma = spread_ma(chip, part, percent)
        print(
            f"  {name}, {percent} %  {format_ohms(part):>8}  {chip.peak_ma(part):5.2f} mA"
            f"  (at worst {low_ma:.1f} to {high_ma:.1f} mA)"
        )
    print(
        f"The worst case adds the chip's ±{chip.chip_error_percent:g} % and the output's "
        f"±{chip.output_error_percent:g} % to the resistor's tolerance.\n"
    )


def _ohms(text: str, chip: Chip, vcc: float) -> float:
    peak_ma = parse_ma(text)
    if peak_ma is None:
        try:
            peak_ma = chip.peak_ma(max(parse_ohms(text), 1))
        except UserError as error:
            raise UserError(f"{error} Write a current as 20mA.") from None
    if peak_ma < _LEAST_MA:
        raise UserError(f"{text} is far below the chip's range. Use {MIN_OUTPUT_MA:g} mA or more.")
    if overdrives(chip, ohms := chip.r_iref_ohms(peak_ma), vcc):
        raise UserError(
            f"That is {peak_ma:.1f} mA, but a {chip.name} at {vcc:g} V allows "
            f"{chip.max_ma(vcc):g} mA. Use {lowest_r_iref_ohms(chip, chip.max_ma(vcc))} Ω or more."
        )
    return ohms


def _print_heat(chip: Chip, settings: Settings, ohms: float) -> None:
    power = settings.power
    supply_v = power.supply_v(0)
    forward_v = power.forward_v(0)
    ambient_c = power.ambient_c
    limit_c = power.junction_max_c
    logic_mw = logic_heat_mw(chip, ohms, settings.chain.vcc)
    outputs_mw = OUTPUTS_PER_CHIP * output_heat_mw(chip.peak_ma(ohms), supply_v, forward_v)
    heat_mw = logic_mw + outputs_mw
    print(
        f"Heat with every output lit, {forward_v:g} V LEDs on {supply_v:g} V: "
        f"{heat_mw:.0f} mW. In air at {ambient_c:g} °C:"
    )
    for package in chip.package_c_per_w:
        share = max(0, max_heat_mw(chip, package, ambient_c, limit_c) - logic_mw) / outputs_mw
        line = f"  {package}  junction at {junction_c(chip, package, ambient_c, heat_mw):.0f} °C"
        if share < 1:
            line += (
                f", above {limit_c:g} °C. With power.led_supply_v set, "
                f"all white is held to {100 * share:.0f} %."
            )
        print(line)
