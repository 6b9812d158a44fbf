"""What `init` needs to know of a board. Each answer is a flag, or is asked for."""

import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from ...config.chain import chips_needed, module_shape
from ...config.chips.resistors import parse_ma, parse_ohms
from ...config.errors import UserError
from ...config.files.rewrite import Tables, merged
from ...config.loading.defaults import address_bits
from ...config.loading.load import parse_settings
from ...config.settings import Settings
from ...config.tables.board import MAX_SCAN
from ...config.tables.pi_model import header_uarts, is_pi_5
from .prompt import ask, yes_or_no
from .uart import clashes, port_pins

# Each flag, with the name of its value and its question.
QUESTIONS = {
    "chip": ("NAME", "The chip: TLC59281, TLC59282, TLC59284 or other"),
    "vcc": ("VOLTS", "The chips' supply, VCC, in volts"),
    "r_iref": ("OHMS", "The resistor on each chip's IREF pin, such as 2k52; sim for no board"),
    "peak_ma": ("MA", "For another chip: one output's current in mA; sim for no board"),
    "size": ("WxH", "The panel's width and height, in pixels; or such as 4 digits"),
    "color": ("COLORS", "Its colours: mono, amber, rg, rgb ..."),
    "blank": (
        "PIN",
        "The GPIO that is wired to BLANK; or TXD, for a UART's pin: steadier greys, less light",
    ),
    "uart": ("PORT", "The UART whose transmit pin is wired to BLANK"),
    "latch": ("PIN", "The GPIO that is wired to LAT, or CE0; or BLANK, if they share a wire"),
    "scan": ("N", "How many rows take turns; 1 if each LED has its own output"),
    "rows": (
        "DRIVER",
        "What picks the row: gpio (a pin each), address (74HC138), shift (74HC595), "
        "counter (CD4017)",
    ),
    "row_pins": ("PINS", "The rows' GPIOs: top row first, low bit first, or clock and reset"),
    "active_low": (None, "A low level on those pins or register bits selects a row"),
    "chips": ("N", "How many chips the chain has"),
    "led_supply": ("VOLTS", "The LEDs' supply in volts, from which the chips' heat is limited"),
    "network": (None, "Let other machines change the display, with a token"),
    "pio": (None, "Let the Pi 5's PIO play the refresh: faster, but no real Pi 5 has run it yet"),
    # These are flags alone. `map` finds an inverter and the segments' order.
    "digits": ("N", "In place of --size: so many seven-segment digits"),
    "segments": ("ORDER", "Their segments in the order of the outputs, such as abcdefgp"),
    "blank_inverted": (None, "An inverter lies between BLANK's pin and the chips"),
    "outputs_per_led": ("N", "So many neighbouring outputs are tied to each LED"),
}
# The key that each answer sets, where it is one.
_KEYS = {
    "vcc": ("chain", "vcc"),
    "r_iref": ("chain", "r_iref_ohms"),
    "peak_ma": ("chain", "peak_ma"),
    "outputs_per_led": ("chain", "outputs_per_led"),
    "digits": ("digits", "count"),
    "segments": ("digits", "segments"),
    "blank_inverted": ("bus", "blank_inverted"),
    "row_pins": ("rows", "pins"),
    "led_supply": ("power", "led_supply_v"),
    "uart": ("bus", "uart"),
    "chip": ("chain", "chip"),
    "chips": ("chain", "chips"),
    "color": ("panel", "color"),
    "scan": ("panel", "scan"),
    "rows": ("rows", "driver"),
    "blank": ("bus", "blank"),
    "latch": ("bus", "latch"),
}
FLAGS_BY_KEY = {".".join(key): f"--{name.replace('_', '-')}" for name, key in _KEYS.items()} | {
    "panel.width": "--size's width",
    "panel.height": "--size's height",
}
_WITH_PINS = ("gpio", "address", "counter")
_SPARE_GPIOS = (22, 23, 24, 25, 26, 27, 16, 17, 12, 13, 18, 19, 20, 21, 4, 6, 5)
_DEFAULTS = {"chip": "TLC59282", "vcc": "3.3", "color": "mono", "blank": "5", "latch": "CE0"}
_USUAL_LED_SUPPLY = "5"
# An inverted BLANK is dark when low, and this pin rests low until the daemon starts.
_PULLED_LOW_GPIO = "17"
_PIO_SPEED_HZ = 20_000_000
_ONLY_FLAGS = ("digits", "segments", "blank_inverted", "outputs_per_led")


def tables_of(answers: Mapping[str, str], token_name: str) -> Tables:
    tables: Tables = {}
    if "uart" in answers:
        answers = {"blank": "TXD", **answers}
    if yes_or_no(answers.get("blank_inverted", "n")):
        answers = {"blank": _PULLED_LOW_GPIO, **answers}
    for name, text in answers.items():
        tables = merged(tables, _changes(name, text.strip(), token_name))
    is_real = tables.get("bus", {}).get("backend") == "pi"
    if is_real and yes_or_no(answers.get("pio", "n").strip()):
        tables = merged(tables, {"bus": {"backend": "pio", "speed_hz": _PIO_SPEED_HZ}})
    return tables


def _changes(name: str, text: str, token_name: str) -> Tables:
    match name:
        case "vcc" | "led_supply":
            volts = re.sub(r"(?<=[0-9])[v,](?=[0-9])", ".", text.lower()).rstrip("v ")
            return _setting(name, _number(volts))
        case "blank" if text.lower() in ("txd", "tx", "uart"):
            return {"bus": {"blank": "TXD", "uart": header_uarts()[0].port}}
        case "uart":
            return _setting(name, text if "/" in text else f"/dev/{text}")
        case "r_iref" if text.lower() == "sim":
            return {"bus": {"backend": "sim"}}
        case "r_iref":
            return {"chain": {"r_iref_ohms": _resistors_ohms(text)}, "bus": {"backend": "pi"}}
        case "peak_ma" if text.lower() == "sim":
            return {"chain": {"peak_ma": 20}, "bus": {"backend": "sim"}}
        case "peak_ma":
            return {"chain": {"peak_ma": parse_ma(text) or _number(text)}, "bus": {"backend": "pi"}}
        case "pio":
            yes_or_no(text)
            return {}
        case "blank_inverted":
            return _setting(name, yes_or_no(text))
        case "size" if digits := re.fullmatch(r"(?i)([0-9]{1,9})[\s-]*digits?", text):
            return _setting("digits", int(digits[1]))
        case "size":
            if not (size := re.fullmatch(r"([0-9]{1,9})(?:\s|[xX×*,]|by)+([0-9]{1,9})", text)):
                raise UserError(f"{text!r} is not a size. Write the width and height, as 32x8.")
            return {"panel": {"width": int(size[1]), "height": int(size[2])}}
        case "row_pins":
            return _setting(name, list(map(_number, re.findall(r"[^\s,;\[\]]+", text))))
        case "active_low":
            return {"rows": {"active_low": yes_or_no(text)}}
        case "network":
            return {"http": {"host": "::", "token_file": token_name}} if yes_or_no(text) else {}
    return _setting(name, _number(text))


def _setting(name: str, value: object) -> Tables:
    table, key = _KEYS[name]
    return {table: {key: value}}


def _resistors_ohms(text: str) -> float | dict[str, float]:
    """One, or one for each colour: r=2k52,g=3k37."""
    before, *parts = re.split(r"(?i)\b(r|g|b)(?:ed|reen|lue)?\s*=", text)
    if before or not parts:
        return parse_ohms(text)
    pairs = zip(parts[::2], parts[1::2], strict=True)
    return {color.lower(): parse_ohms(ohms.strip(" ,;")) for color, ohms in pairs}


def _number(text: str) -> Any:
    """Anything else stays text, for the settings to accept or refuse."""
    if not re.fullmatch(r"[0-9]{1,9}(\.[0-9]+)?", text):
        return text
    return float(text) if "." in text else int(text)


def interview(known: Mapping[str, str]) -> dict[str, str]:
    """Ask for all that is not known yet.

    Each answer is checked as it comes, so that a slip costs one question.
    """
    answers = dict(known)
    print("Enter takes the answer in brackets. Ctrl-C stops, and writes nothing.")
    for name, (value, question) in QUESTIONS.items():
        default = _default(name, answers)
        if default is not None and name not in known:
            question += "" if value else "? y or n"
            try:
                answers[name] = ask(question, partial(_checked, answers, name), default)
            except EOFError:
                # Answers that are piped in may come from a machine that has no PIO to ask about.
                if name != "pio":
                    raise
    return answers


def _checked(answers: dict[str, str], name: str, text: str) -> str:
    if not text:
        raise UserError("This one has no usual answer. Type yours.")
    if name == "r_iref" and "=" in text:
        raise UserError("Give the lowest one for now, and then one for each colour in the file.")
    try:
        settings = _so_far(answers | {name: text})
    except UserError as error:
        raise UserError(str(error).split("\n  ", 1)[-1]) from None
    if clash := next(clashes(settings), None):
        raise UserError(clash)
    return text


def _so_far(answers: dict[str, str]) -> Settings:
    tables = tables_of(answers, "token")
    if "row_pins" not in answers and answers.get("rows", "gpio").lower() in _WITH_PINS:
        # Until the rows' pins are known, a driver with none stands in, so that nothing clashes.
        tables = merged(tables, {"rows": {"driver": "shift"}})
    if _is_other_chip(answers) and "peak_ma" not in answers:
        tables = merged(tables, {"chain": {"peak_ma": 1}})
    return parse_settings(tables, Path())


def _is_other_chip(answers: dict[str, str]) -> bool:
    return answers.get("chip", "").strip().lower() == "other"


def _default(name: str, answers: dict[str, str]) -> str | None:
    """Return a question's default answer, or None if the question does not apply."""
    settings = _so_far(answers)
    scan = settings.panel.scan
    driver = answers.get("rows", "").lower()
    match name:
        case _ if name in _ONLY_FLAGS:
            return None
        case "r_iref" | "peak_ma":
            return "" if _is_other_chip(answers) == (name == "peak_ma") else None
        case "pio":
            return "n" if is_pi_5() and not settings.bus.is_simulated else None
        case "rows" | "row_pins" | "active_low" if scan == 1:
            return None
        case "scan":
            return str(min(module_shape(settings)[0], MAX_SCAN))
        case "rows":
            return "address"
        case "row_pins" if driver in _WITH_PINS:
            count = {"gpio": scan, "address": address_bits(scan), "counter": 2}[driver]
            taken = (settings.bus.blank, settings.bus.latch, *port_pins(settings))
            spare = [pin for pin in _SPARE_GPIOS if pin not in taken]
            return " ".join(map(str, spare[:count]))
        case "row_pins":
            return None
        case "uart":
            return str(settings.bus.uart) if settings.bus.uart else None
        case "led_supply":
            return None if settings.bus.is_simulated or not settings.chip else _USUAL_LED_SUPPLY
        case "blank" if settings.bus.blank_inverted:
            return _PULLED_LOW_GPIO
        case "chips":
            return str(chips_needed(settings))
        case "active_low" | "network":
            return "n"
    return _DEFAULTS.get(name, "")
