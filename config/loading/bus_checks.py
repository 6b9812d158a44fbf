"""Faults of the pins, and wirings that a player cannot drive."""

from collections.abc import Iterator
from typing import get_args

from pydantic import BaseModel

from ..settings import Settings
from ..tables.pins import MAX_HEADER_GPIO, PIN_MARK, spi_pins, uart_pins

Faults = Iterator[str]


def is_broken(key: str, broken: set[str]) -> bool:
    """Whether a key, or its whole table, was refused."""
    return key in broken or key.partition(".")[0] in broken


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


def pin_faults(settings: Settings, broken: set[str]) -> Faults:
    if "rows.driver" in broken:
        broken = broken | {"rows.pins"}
    pins = [(key, pin) for key, pin in used_pins(settings) if not is_broken(_stem(key), broken)]
    has_path = settings.bus.gpiochip != "auto" or "bus.gpiochip" in broken
    other_board = has_path and any(pin > MAX_HEADER_GPIO for _, pin in pins)
    owned = {} if other_board or "bus.spi" in broken else spi_pins(settings.bus.spi_of_the_wires)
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
            is_tied = {key, users[pin]} == {"bus.latch", "bus.blank"}
            fix = ', or write bus.latch = "BLANK" if they share a wire' if is_tied else ""
            yield f"{key} and {users[pin]} are both GPIO{pin}. Give each its own pin{fix}."


def _stem(key: str) -> str:
    return ".".join(key.partition("[")[0].split(".")[:2])


def uart_faults(settings: Settings) -> Faults:
    if settings.bus.uart and not settings.bus.uart_port:
        yield (
            f"bus.uart has no effect, since bus.blank is GPIO{settings.bus.blank}. "
            'Set bus.blank = "TXD" if BLANK is wired to that port, or remove bus.uart.'
        )
    if settings.bus.blank_inverted and settings.bus.uart_port:
        yield (
            "bus.blank_inverted cannot work with a UART: its pin rests high, which would leave the "
            "panel lit. Wire BLANK's inverter to a GPIO."
        )


def shared_latch_faults(settings: Settings) -> Faults:
    """Find what does not work when LAT and BLANK share a wire.

    With LAT on BLANK's wire, data passes an open latch while the panel is dark.
    """
    if settings.bus.latch != "BLANK":
        return
    if not settings.chip:
        cause = "it is not known whether another kind of chip has a latch that stays open"
    elif settings.signals.edge_latch:
        cause = f"a {settings.chip.name} latches as LAT rises, before the next data is there"
    elif settings.rows.driver == "shift":
        cause = "a 74HC595 latches as LAT rises, before the next row is there"
    elif settings.bus.uart_port:
        cause = "each stop bit of a UART would open the latch while the panel is lit"
    else:
        return
    yield f'bus.latch = "BLANK" cannot work, since {cause}. Wire LAT to CE0 or to a GPIO.'


def pio_faults(settings: Settings) -> Faults:
    bus = settings.bus
    if not bus.uses_pio:
        return
    if bus.uart_port:
        yield 'The PIO times BLANK itself, and needs no UART. Give bus.blank a GPIO, or use "pi".'
    if bus.gpio != "gpiod":
        yield 'gpiozero cannot take the pins back from the PIO. Remove bus.gpio, or use "pi".'
    for key, pin in used_pins(settings):
        if key.startswith(("bus.", "rows.")) and pin > MAX_HEADER_GPIO:
            yield f"{key} = {pin} is beyond the PIO's reach. Use GPIO0 to GPIO{MAX_HEADER_GPIO}."
