"""The Pi's header pins, by every name that gpiozero gives them."""

import re
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator

from .pi_model import header_spis, header_uart

MAX_HEADER_GPIO = 27
MAX_LINE_OFFSET = 1023
FIRST_SPI = Path("/dev/spidev0.0")
FIRST_UART = Path("/dev/ttyAMA0")

# Indexed by GPIO number.
_HEADER_PINS = (27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33,
                8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13)  # fmt: skip
_WIRING_PI = (30, 31, 8, 9, 7, 21, 22, 11, 10, 13, 12, 14, 26, 23,
              15, 16, 27, 0, 1, 24, 28, 29, 3, 4, 5, 6, 25, 2)  # fmt: skip
_NAME = re.compile(r"(GPIO|BCM|BOARD|J8:|WPI)? ?([0-9]{1,4})")


def to_gpio(name: object) -> int:
    """The GPIO number of a pin. Raises `ValueError` for what names none."""
    match = _NAME.fullmatch(str(name).strip().upper()) if isinstance(name, int | str) else None
    if not match or int(match[2]) > MAX_LINE_OFFSET:
        raise ValueError('is not a pin. Use a GPIO number such as 5, or "GPIO5" or "BOARD29"')
    scheme = match[1]
    number = int(match[2])
    if scheme not in ("BOARD", "J8:", "WPI"):
        return number
    numbers = _WIRING_PI if scheme == "WPI" else _HEADER_PINS
    if number not in numbers:
        raise ValueError("is power, ground or not on the header. Use a pin that is a GPIO")
    return numbers.index(number)


def header_pin(gpio: int) -> int | None:
    """Return a GPIO's number on the 40-pin header, or None for another board's line."""
    return _HEADER_PINS[gpio] if 0 <= gpio <= MAX_HEADER_GPIO else None


def spi_pins(device: Path) -> dict[int, str]:
    """The signal on each GPIO that this device's controller owns, on this model of Pi.

    An unknown name means SPI0.
    """
    match = re.fullmatch(r"spidev([0-9]+)\.[0-9]+", device.name)
    return header_spis().get(int(match[1]) if match else 0, {})


def uart_pins(device: Path) -> dict[int, str]:
    """The signal on each GPIO that this port owns, on this model of Pi."""
    uart = header_uart(device)
    return uart.pins if uart else {}


# A settings field that carries this mark is checked against all the others for clashes.
PIN_MARK = BeforeValidator(to_gpio)
Pin = Annotated[int, PIN_MARK]
