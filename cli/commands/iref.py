"""Turn a current into the resistor R_IREF, or a resistor into its current.

examples:
  tlcmatrix iref 20mA
  tlcmatrix iref 2k52 --chip TLC59284
  tlcmatrix iref 30mA --led-supply 12 --led-forward 3
"""

from argparse import ArgumentParser, Namespace

from ...config.chips.current import (
    junction_c,
    logic_heat_mw,
    lowest_r_iref_ohms,
    max_heat_mw,
    output_heat_mw,
    overdrives,
    underdrives,
)
from ...config.chips.datasheets import MAX_JUNCTION_C, MIN_OUTPUT_MA, OUTPUTS_PER_CHIP, Chip
from ...config.chips.resistors import E24, E96, format_ohms, next_in_series, parse_ma, parse_ohms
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


def volts(text: str) -> float:
    return float(text.lower().replace(",", ".").rstrip("v "))


def run(arguments: Namespace) -> None:
    tables = {
        "chain": {"chip": arguments.chip, "vcc": arguments.vcc},
        "power": {"led_supply_v": arguments.led_supply, "led_forward_v": arguments.led_forward},
    }
    settings = settings_from_flags(tables, _FLAGS_BY_KEY)
    chip, vcc = settings.chip, settings.chain.vcc
    ohms = _ohms(" ".join(arguments.value), chip, vcc)
    print(f"{chip.name}: {format_ohms(ohms)} gives {chip.peak_ma(ohms):.2f} mA in each lit LED.")
    if underdrives(chip, ohms):
        print(f"Under {MIN_OUTPUT_MA:g} mA it may be unsteady. Use more, and lower the brightness.")
    print("\nNearest parts that give no more:")
    for name, series, percent in _SERIES:
        part = next_in_series(series, ohms)
        low_ma, high_ma = _spread_ma(chip, part, percent)
        print(
            f"  {name}, {percent} %  {format_ohms(part):>8}  {chip.peak_ma(part):5.2f} mA"
            f"  (at worst {low_ma:.1f} to {high_ma:.1f} mA)"
        )
    print(
        f"The worst case adds the chip's ±{chip.chip_error_percent:g} % and the output's "
        f"±{chip.output_error_percent:g} % to the resistor's tolerance.\n"
    )
    _print_heat(settings, ohms, arguments.led_supply, arguments.led_forward)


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


def _spread_ma(chip: Chip, ohms: float, resistor_percent: float) -> list[float]:
    return [
        chip.peak_ma(ohms * (1 - sign * resistor_percent / 100))
        * (1 + sign * chip.chip_error_percent / 100)
        * (1 + sign * chip.output_error_percent / 100)
        for sign in (-1, 1)
    ]


def _print_heat(settings: Settings, ohms: float, supply_v: float, forward_v: float) -> None:
    chip, ambient_c = settings.chip, settings.power.ambient_c
    logic_mw = logic_heat_mw(chip, ohms, settings.chain.vcc)
    outputs_mw = OUTPUTS_PER_CHIP * output_heat_mw(chip.peak_ma(ohms), supply_v, forward_v)
    heat_mw = logic_mw + outputs_mw
    print(
        f"Heat with every output lit, {forward_v:g} V LEDs on {supply_v:g} V: "
        f"{heat_mw:.0f} mW. In air at {ambient_c:g} °C:"
    )
    for package in chip.package_c_per_w:
        share = (max_heat_mw(chip, package, ambient_c) - logic_mw) / outputs_mw
        line = f"  {package}  junction at {junction_c(chip, package, ambient_c, heat_mw):.0f} °C"
        if share < 1:
            line += (
                f", above {MAX_JUNCTION_C:g} °C. With power.led_supply_v set, "
                f"all white is held to {100 * share:.0f} %."
            )
        print(line)
