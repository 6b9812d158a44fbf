"""A new settings file, with a comment for each key that a first board needs."""

from ..files.rewrite import toml_item
from ..settings import Settings

_HEAD = "# Settings for tlcmatrix. `tlcmatrix check --config FILE` tests them.\n"
_COMMENTS = {
    "chain": {
        "chip": "TLC59281, TLC59282, TLC59284 or other",
        "peak_ma": "one output's current, from the chip's data sheet",
        "r_iref_ohms": "from each chip's IREF pin to ground; see `tlcmatrix iref`",
        "vcc": "the chips' supply, in volts",
        "chips": "how many the chain has",
        "outputs_per_led": "so many neighbouring outputs are tied to each LED",
    },
    "digits": {"count": "", "segments": "in their order on the outputs; p is the point"},
    "panel": {
        "width": "as wired, before `rotate`",
        "height": "",
        "color": '"mono", "amber", or the colours in their order on the outputs: "rg", "rgb"',
        "scan": "rows that take turns; 1 is one output for each LED",
        "rotate": "0, 90, 180 or 270. `tlcmatrix map` finds all such wiring",
    },
    "rows": {
        "driver": '"none", "gpio", "address", "shift" or "counter"',
        "pins": "gpio: top row first; address: low bit first; counter: clock, reset",
        "register_bytes": "one for each 74HC595",
        "active_low": "a low level selects a row",
        "dead_time_us": "raise it if a row shows a ghost of the one before",
    },
    "bus": {
        "backend": '"pi", "pio" on a Pi 5, or "sim" for the simulator',
        "spi": "",
        "speed_hz": "lower it if pixels sparkle",
        "latch": '"CE0", a GPIO number, or "BLANK" if they share a wire',
        "blank": 'a GPIO number, or "TXD" for a UART. Fit a 10 kΩ pull-{pull}',
        "blank_inverted": "an inverter lies between the pin and the chips",
        "uart": "a PL011 with no console on it",
    },
    "refresh": {"hz": "cameras want 300 or more", "bits": "8 bits give 256 grey levels"},
    "http": {
        "host": '"::" lets other machines in, and needs a token',
        "port": "",
        "token_file": "clients send what it holds",
    },
}
_POWER = """\
[power]                    # limits that hold for every picture. Remove a # to set one
# supply_max_ma = 500      # the highest average current through all LEDs together
# led_max_ma = 10          # the highest average current through one LED
{led_supply:26} # turns on the limit on the chips' temperature
"""


def commented_text(settings: Settings) -> str:
    """Write settings as a file with comments. Only the keys above are written."""
    driver = settings.rows.driver
    applies = {
        "r_iref_ohms": bool(settings.chip),
        "outputs_per_led": settings.chain.outputs_per_led > 1,
        "width": not settings.digits,
        "height": not settings.digits,
        "rotate": not settings.digits,
        "pins": bool(settings.rows.pins),
        "register_bytes": driver == "shift",
        "active_low": driver != "none",
        "dead_time_us": driver != "none",
        "spi": not settings.bus.uses_pio,
        "blank_inverted": settings.bus.blank_inverted,
    }
    pull = "down" if settings.bus.blank_inverted else "up"
    parts = [_HEAD]
    for name, comments in _COMMENTS.items():
        if not (table := getattr(settings, name)):
            continue
        lines = [f"[{name}]"]
        for key, comment in comments.items():
            value = getattr(table, key)
            if value is not None and applies.get(key, True):
                line = f"{key} = {toml_item(value).as_string()}"
                lines.append(f"{line:26} # {comment.format(pull=pull)}" if comment else line)
        parts.append("\n".join(lines) + "\n")
    led_supply = "# led_supply_v = 5.0"
    if supply_v := settings.power.led_supply_v:
        led_supply = f"led_supply_v = {toml_item(supply_v).as_string()}"
    return "\n".join([*parts, _POWER.format(led_supply=led_supply)])
