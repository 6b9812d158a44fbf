"""Faults that only show when settings are compared with each other."""

from collections.abc import Callable, Mapping
from typing import Any

from ..chain import chip_channels, chip_count, chips_needed, module_count
from ..settings import Settings
from ..tables.board import RGB
from . import bus_checks, current_checks
from .bus_checks import Faults, is_broken
from .defaults import address_bits
from .digits import digit_faults


def cross_faults(settings: Settings, broken: set[str]) -> list[str]:
    """Find the keys that do not agree with each other.

    `broken` holds the keys and tables that were refused, and now have their defaults.

    A check that reads one of them is left out, since it would blame a value that nobody wrote.
    """
    faults = list(bus_checks.pin_faults(settings, broken))
    for check, keys in _CHECKS:
        if not any(is_broken(key, broken) for key in keys.split()):
            faults += check(settings)
    return faults


def _row_faults(settings: Settings) -> Faults:
    rows = settings.rows
    scan = settings.panel.scan
    has = f"rows.pins has {len(rows.pins)}, but"
    if rows.driver == "none" and scan > 1:
        yield (
            f'rows.driver = "none" cannot switch the {scan} rows of panel.scan. '
            "Set panel.scan = 1, or name the driver."
        )
    elif rows.driver == "gpio" and len(rows.pins) != scan:
        yield f'{has} "gpio" needs a pin for each row of panel.scan. List {scan}, top row first.'
    elif rows.driver == "address" and len(rows.pins) < address_bits(scan):
        yield (
            f"{has} the address of panel.scan = {scan} rows needs {address_bits(scan)} pins. "
            "List them, low bit first."
        )
    elif rows.driver == "counter" and len(rows.pins) != 2:
        yield f'{has} "counter" needs 2 pins. List them as [clock, reset].'
    elif rows.driver == "shift" and 8 * rows.register_bytes < scan:
        yield (
            f"rows.register_bytes = {rows.register_bytes} is too few for panel.scan = {scan} rows. "
            f"Use {(scan + 7) // 8} or more."
        )


def _module_faults(settings: Settings) -> Faults:
    panel = settings.panel
    modules = settings.modules
    if not modules:
        return
    width, height = modules.footprint
    if modules.width != modules.height and len({turn % 180 for turn in modules.turns}) > 1:
        yield (
            "modules.rotate mixes upright and sideways modules that are not square. "
            "Use only 0 and 180, or only 90 and 270, or use panel.map."
        )
    elif panel.width % width or panel.height % height:
        yield (
            f"modules.width and modules.height cover {width} x {height} after modules.rotate, "
            f"which does not tile the {panel.width} x {panel.height} panel. "
            "Make the panel a whole number of modules each way."
        )
    elif module_count(settings) % len(modules.turns):
        yield (
            f"modules.rotate has {len(modules.turns)} turns for {module_count(settings)} modules. "
            "Give one for each, or a list that repeats evenly."
        )


def _map_faults(settings: Settings) -> Faults:
    chain = settings.chain
    panel = settings.panel
    wiring = {
        "chain.reverse_chips": chain.reverse_chips,
        "chain.reverse_outputs": chain.reverse_outputs,
        "chain.unused_outputs": chain.unused_outputs,
        "panel.serpentine": panel.serpentine,
        "panel.swap_axes": panel.swap_axes,
        "panel.chip_per_color": panel.chip_per_color,
        "[modules]": settings.modules,
    }
    for key, value in wiring.items():
        if panel.map and value:
            yield f"{key} has no effect, since panel.map gives the wiring. Remove one of them."


def _chain_faults(settings: Settings) -> Faults:
    chain = settings.chain
    key = f"chain.{chain.current_key}"
    current = getattr(chain, chain.current_key)
    if not chain.led_outputs and chain.outputs_per_led > 1:
        yield (
            f"chain.unused_outputs leaves no {chain.outputs_per_led} neighbouring outputs for an "
            "LED. List only those that have no LED, or lower chain.outputs_per_led."
        )
    elif not chain.led_outputs:
        yield "chain.unused_outputs lists all 16 outputs. List only those that have no LED."
    elif any(_module_faults(settings)):
        return
    elif chip_count(settings) < (needed := chips_needed(settings)):
        yield f"chain.chips = {chain.chips} is too few for the panel. Use {needed} or more."
    elif isinstance(current, tuple) and len(current) != chip_count(settings):
        yield (
            f"{key} lists {len(current)}, but the chain has {chip_count(settings)} chips. "
            "Give one for each, nearest first, or one number."
        )
    elif isinstance(current, dict) and max(map(len, chip_channels(settings))) > 1:
        yield (
            f"{key} is given by colour, but one chip drives several colours and has one "
            "resistor. Give one number, or wire a chip for each colour: panel.chip_per_color."
        )


def _color_table_faults(settings: Settings) -> Faults:
    color = settings.panel.color
    tables: Mapping[str, Any] = {
        "chain.r_iref_ohms": settings.chain.r_iref_ohms,
        "chain.peak_ma": settings.chain.peak_ma,
        "panel.white_balance": settings.panel.white_balance,
        "power.led_supply_v": settings.power.led_supply_v,
        "power.led_forward_v": settings.power.led_forward_v,
    }
    for key, table in tables.items():
        if not isinstance(table, dict):
            continue
        is_balance = key == "panel.white_balance"
        if settings.panel.is_mono:
            fix = "Remove it" if is_balance else "Give one number"
            yield f'{key} is given by colour, but panel.color is "{color}". {fix}.'
        elif set(table) - set(color) or (set(color) - set(table) and not is_balance):
            names = ", ".join(name for name in RGB if name in color)
            yield f'{key} does not match panel.color = "{color}". Give values for {names}.'


def _canvas_faults(settings: Settings) -> Faults:
    canvas = settings.canvas
    (width, height) = settings.panel_size
    if canvas and (canvas.x + width > canvas.width or canvas.y + height > canvas.height):
        yield (
            f"canvas.x = {canvas.x} and canvas.y = {canvas.y} put the {width} x {height} panel "
            f"outside the {canvas.width} x {canvas.height} canvas. Move it, or enlarge the canvas."
        )


def _value_faults(settings: Settings) -> Faults:
    if settings.values and not settings.mqtt:
        yield "[values] follow MQTT topics, but there is no [mqtt]. Add that table."


_SIZE = "panel.width panel.height digits.count"
_SCAN = "panel.scan panel.map rows.driver rows.pins rows.register_bytes"
_WIRING = "panel.color panel.swap_axes panel.chip_per_color digits.segments"
_OUTPUTS = "chain.unused_outputs chain.outputs_per_led chain.chips"
_CURRENT = "chain.chip chain.r_iref_ohms chain.peak_ma"
# Each check, and the keys that it relies on.
_CHECKS: tuple[tuple[Callable[[Settings], Faults], str], ...] = (
    (current_checks.missing_current_faults, _CURRENT),
    (current_checks.overdrive_faults, "chain.chip chain.vcc"),
    (current_checks.pulse_faults, _CURRENT),
    (current_checks.rating_faults, "chain.chip"),
    (current_checks.headroom_faults, "power.led_forward_v"),
    (current_checks.temperature_faults, f"{_CURRENT} chain.vcc power.ambient_c"),
    (_chain_faults, f"{_SIZE} {_SCAN} {_WIRING} {_OUTPUTS} modules"),
    (_color_table_faults, "panel.color"),
    (_module_faults, f"{_SIZE} modules.rotate"),
    (digit_faults, _SIZE),
    (_map_faults, ""),
    (bus_checks.uart_faults, "bus.blank"),
    (bus_checks.shared_latch_faults, "chain.chip rows.driver bus.blank"),
    (bus_checks.pio_faults, ""),
    (_row_faults, _SCAN),
    (_value_faults, "mqtt"),
    (_canvas_faults, f"{_SIZE} panel.rotate"),
)
