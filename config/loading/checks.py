"""Faults that only show when settings are compared with each other."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, get_args

from pydantic import BaseModel

from ..chain import chip_channels, chip_count, chips_needed, module_count
from ..chips.current import lowest_r_iref_ohms, overdrives
from ..settings import Settings
from ..tables.board import RGB
from ..tables.pins import MAX_HEADER_GPIO, PIN_MARK, spi_pins, uart_pins
from .defaults import address_bits

Faults = Iterator[str]


def cross_faults(settings: Settings, broken: set[str]) -> list[str]:
    """`broken` holds the keys and tables that were refused, and now have their defaults.

    A check that reads one of them is left out, since it would blame a value that nobody wrote.
    """
    faults = list(_pin_faults(settings, broken))
    for check, keys in _CHECKS:
        if not any(_is_broken(key, broken) for key in keys.split()):
            faults += check(settings)
    return faults


def _is_broken(key: str, broken: set[str]) -> bool:
    return key in broken or key.partition(".")[0] in broken


def resistors(settings: Settings) -> dict[float, str]:
    """Each different R_IREF, with the first key that gives it."""
    given, key = settings.chain.r_iref_ohms, "chain.r_iref_ohms"
    if isinstance(given, dict):
        return {ohms: f"{key}.{name}" for name, ohms in reversed(given.items())}
    if isinstance(given, tuple):
        return {ohms: f"{key}[{given.index(ohms)}]" for ohms in given}
    return {given: key}


def used_pins(value: object, key: str = "", is_pin: bool = False) -> Iterator[tuple[str, int]]:
    """The key and GPIO number of each `Pin` in the settings, however deep."""
    if isinstance(value, BaseModel):
        for name, field in type(value).model_fields.items():
            marked = any(map(_has_pin_mark, [field.annotation, *field.metadata]))
            yield from used_pins(getattr(value, name), f"{key}.{name}".lstrip("."), marked)
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from used_pins(item, f"{key}.{name}", is_pin)
    elif isinstance(value, tuple | list):
        for index, item in enumerate(value):
            yield from used_pins(item, f"{key}[{index}]", is_pin)
    elif is_pin and isinstance(value, int):
        yield key, value


def _has_pin_mark(annotation: object) -> bool:
    return annotation is PIN_MARK or any(map(_has_pin_mark, get_args(annotation)))


def _pin_faults(settings: Settings, broken: set[str]) -> Faults:
    if "rows.driver" in broken:
        broken = broken | {"rows.pins"}
    pins = [(key, pin) for key, pin in used_pins(settings) if not _is_broken(_stem(key), broken)]
    has_path = settings.bus.gpiochip != "auto" or "bus.gpiochip" in broken
    other_board = has_path and any(pin > MAX_HEADER_GPIO for _, pin in pins)
    owned = {} if other_board or "bus.spi" in broken else spi_pins(settings.bus.spi)
    port = None if other_board or "bus.uart" in broken else settings.bus.uart_port
    serial = uart_pins(port) if port else {}
    users: dict[int, str] = {}
    for key, pin in pins:
        if pin > MAX_HEADER_GPIO and not has_path:
            yield (
                f"{key} = {pin} is not a GPIO of the Pi's header. Use 0 to {MAX_HEADER_GPIO}, or "
                f'"BOARD{pin}" for a header pin. On another board, set bus.gpiochip to a path.'
            )
        elif pin in owned:
            is_select = key == "bus.latch" and owned[pin] == "CE0"
            fix = 'Write "CE0" to latch with it' if is_select else "Use another pin"
            yield f"{key} is GPIO{pin}, which SPI owns as {owned[pin]}. {fix}."
        elif pin in serial:
            yield f"{key} is GPIO{pin}, which {port} owns as {serial[pin]}. Use another pin."
        elif users.setdefault(pin, key) != key:
            yield f"{key} and {users[pin]} are both GPIO{pin}. Give each its own pin."


def _stem(key: str) -> str:
    return ".".join(key.partition("[")[0].split(".")[:2])


def _uart_faults(settings: Settings) -> Faults:
    if settings.bus.uart and not settings.bus.uart_port:
        yield (
            f"bus.uart has no effect, since bus.blank is GPIO{settings.bus.blank}. "
            'Set bus.blank = "TXD" if BLANK is wired to that port, or remove bus.uart.'
        )


def _row_faults(settings: Settings) -> Faults:
    rows, scan = settings.rows, settings.panel.scan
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
    panel, modules = settings.panel, settings.modules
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
    chain, panel = settings.chain, settings.panel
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
    if not chain.used_outputs:
        yield "chain.unused_outputs lists all 16 outputs. List only those that have no LED."
    elif any(_module_faults(settings)):
        return
    elif chip_count(settings) < (needed := chips_needed(settings)):
        yield f"chain.chips = {chain.chips} is too few for the panel. Use {needed} or more."
    elif isinstance(chain.r_iref_ohms, tuple) and len(chain.r_iref_ohms) != chip_count(settings):
        yield (
            f"chain.r_iref_ohms lists {len(chain.r_iref_ohms)}, but the chain has "
            f"{chip_count(settings)} chips. Give one for each, nearest first, or one number."
        )
    elif isinstance(chain.r_iref_ohms, dict) and max(map(len, chip_channels(settings))) > 1:
        yield (
            "chain.r_iref_ohms is given by colour, but one chip drives several colours and has one "
            "resistor. Give one number, or wire a chip for each colour: panel.chip_per_color."
        )


def _color_table_faults(settings: Settings) -> Faults:
    color = settings.panel.color
    tables: Mapping[str, Any] = {
        "chain.r_iref_ohms": settings.chain.r_iref_ohms,
        "panel.white_balance": settings.panel.white_balance,
        "power.led_forward_v": settings.power.led_forward_v,
    }
    for key, table in tables.items():
        if not isinstance(table, dict):
            continue
        is_balance = key == "panel.white_balance"
        if color == "mono":
            fix = "Remove it" if is_balance else "Give one number"
            yield f'{key} is given by colour, but panel.color is "mono". {fix}.'
        elif set(table) - set(color) or (set(color) - set(table) and not is_balance):
            names = ", ".join(name for name in RGB if name in color)
            yield f'{key} does not match panel.color = "{color}". Give values for {names}.'


def _missing_resistor_faults(settings: Settings) -> Faults:
    if not settings.bus.is_simulated and "r_iref_ohms" not in settings.chain.model_fields_set:
        yield (
            "chain.r_iref_ohms is missing, and real hardware has no default. "
            "Give the resistor between each chip's IREF pin and ground, in ohms."
        )


def _overdrive_faults(settings: Settings) -> Faults:
    chip, vcc = settings.chip, settings.chain.vcc
    for ohms, key in resistors(settings).items():
        if overdrives(chip, ohms, vcc):
            yield (
                f"{key} = {ohms:g} gives {chip.peak_ma(ohms):.1f} mA, but a {chip.name} at "
                f"{vcc:g} V allows {chip.max_ma(vcc):g} mA. "
                f"Use {lowest_r_iref_ohms(chip, chip.max_ma(vcc))} Ω or more."
            )


def _pulse_faults(settings: Settings) -> Faults:
    chip, rating_ma = settings.chip, settings.power.led_pulse_max_ma
    for ohms, key in resistors(settings).items():
        if rating_ma and round(chip.peak_ma(ohms), 6) > rating_ma:
            yield (
                f"{key} = {ohms:g} gives {chip.peak_ma(ohms):.2f} mA, above "
                f"power.led_pulse_max_ma = {rating_ma:g}, and dimming cannot lower a peak. "
                f"Use {lowest_r_iref_ohms(chip, rating_ma)} Ω or more."
            )


def _rating_faults(settings: Settings) -> Faults:
    chip, supply_v = settings.chip, settings.power.led_supply_v
    if settings.chain.package not in chip.package_c_per_w:
        yield (
            f'chain.package = "{settings.chain.package}" is not made for the {chip.name}. '
            f'Use "{next(iter(chip.package_c_per_w))}".'
        )
    if supply_v and supply_v > chip.max_led_supply_v:
        yield (
            f"power.led_supply_v = {supply_v:g} is above the {chip.max_led_supply_v:g} V that a "
            f"{chip.name}'s outputs stand. Use a lower supply."
        )


def _headroom_faults(settings: Settings) -> Faults:
    supply_v, forward = settings.power.led_supply_v, settings.power.led_forward_v
    forward_v = max(forward.values(), default=0) if isinstance(forward, dict) else forward
    if supply_v and supply_v <= forward_v:
        yield (
            f"power.led_supply_v = {supply_v:g} cannot light LEDs that drop {forward_v:g} V "
            "(power.led_forward_v). Use a higher supply, or correct the drop."
        )


def _canvas_faults(settings: Settings) -> Faults:
    canvas, (width, height) = settings.canvas, settings.panel_size
    if canvas and (canvas.x + width > canvas.width or canvas.y + height > canvas.height):
        yield (
            f"canvas.x = {canvas.x} and canvas.y = {canvas.y} put the {width} x {height} panel "
            f"outside the {canvas.width} x {canvas.height} canvas. Move it, or enlarge the canvas."
        )


_SIZE = "panel.width panel.height"
_SCAN = "panel.scan panel.map rows.driver rows.pins rows.register_bytes"
_WIRING = "panel.color panel.swap_axes panel.chip_per_color chain.unused_outputs chain.chips"
# Each check, and the keys that it relies on.
_CHECKS: tuple[tuple[Callable[[Settings], Faults], str], ...] = (
    (_missing_resistor_faults, "chain.r_iref_ohms"),
    (_overdrive_faults, "chain.chip chain.vcc"),
    (_pulse_faults, "chain.chip chain.r_iref_ohms"),
    (_rating_faults, "chain.chip"),
    (_headroom_faults, "power.led_forward_v"),
    (_chain_faults, f"{_SIZE} {_SCAN} {_WIRING} modules"),
    (_color_table_faults, "panel.color"),
    (_module_faults, f"{_SIZE} modules.rotate"),
    (_map_faults, ""),
    (_uart_faults, "bus.blank"),
    (_row_faults, _SCAN),
    (_canvas_faults, f"{_SIZE} panel.rotate"),
)
