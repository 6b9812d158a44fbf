"""An input pin, through gpiod where there is a header, and else through gpiozero.

It is read by its level, and never by its edges. gpiozero's edges need sysfs on its native pin
factory, and on lgpio they end as soon as a pin changes direction.
"""

import os
import time
import warnings
from contextlib import suppress
from functools import partial
from typing import Protocol

from ...config.errors import UserError
from ...config.tables.board import BusSettings

_PULLED_UP_ON_THE_BOARD = (2, 3)
_RETRY_S = 10.0


class Input(Protocol):
    def is_high(self) -> bool: ...

    def set_drained(self, is_drained: bool) -> None:
        """Drive the pin low, or make it an input again."""

    def close(self) -> None: ...


def open_input(key: str, pin: int, pull_up: bool, bus: BusSettings) -> Input:
    """Open a pin as an input. Without `pull_up` it floats. `key` names the pin in a `UserError`."""
    if pin in _PULLED_UP_ON_THE_BOARD and not pull_up and bus.gpiochip == "auto":
        raise UserError(
            f"{key} is GPIO{pin}, which has a pull-up resistor on the board. Use another pin."
        )
    chip = _header_chip(bus)
    if not chip:
        _find_pin_factory(key)
    try:
        return _GpiodInput(chip, pin, pull_up) if chip else _GpiozeroInput(pin, pull_up)
    except Exception as error:  # Each pin factory has errors of its own.
        raise UserError(
            f"{key} is GPIO{pin}, which cannot be read: {error}. Stop the program that has it, or "
            "use another pin."
        ) from None


def _header_chip(bus: BusSettings) -> str | None:
    """Find the header's chip by its label. gpiozero would try only the numbers 0 and 4."""
    if bus.gpio == "gpiod" and "GPIOZERO_PIN_FACTORY" not in os.environ:
        with suppress(ImportError, UserError):
            from ...daemon.buses.gpiod_pins import find_chip

            return find_chip(str(bus.gpiochip))
    return None


class _GpiodInput:
    def __init__(self, chip: str, pin: int, pull_up: bool) -> None:
        import gpiod
        from gpiod.line import Bias, Direction

        self._pin = pin
        bias = Bias.PULL_UP if pull_up else Bias.DISABLED
        self._reading = gpiod.LineSettings(Direction.INPUT, bias=bias)
        self._draining = gpiod.LineSettings(Direction.OUTPUT)
        self._request = gpiod.request_lines(chip, consumer="tlcmatrix", config={pin: self._reading})

    def is_high(self) -> bool:
        return bool(self._request.get_value(self._pin).value)

    def set_drained(self, is_drained: bool) -> None:
        self._request.reconfigure_lines(
            {self._pin: self._draining if is_drained else self._reading}
        )

    def close(self) -> None:
        self._request.release()


class _GpiozeroInput:
    def __init__(self, pin: int, pull_up: bool) -> None:
        from gpiozero import InputDevice

        options = {"pull_up": True} if pull_up else {"pull_up": None, "active_state": True}
        self._device = InputDevice(pin, **options)

    def is_high(self) -> bool:
        return bool(self._device.pin.state)

    def set_drained(self, is_drained: bool) -> None:
        if is_drained:
            self._device.pin.output_with_state(False)
        else:
            self._device.pin.function = "input"

    def close(self) -> None:
        self._device.close()


def _find_pin_factory(key: str) -> None:
    from gpiozero import BadPinFactory, Device

    with warnings.catch_warnings(record=True) as attempts:
        warnings.simplefilter("always")
        try:
            # Making a device finds a factory, in gpiozero 1 and 2 alike.
            Device()
        except Exception as error:
            tried = attempts if isinstance(error, BadPinFactory) else []
            causes = "; ".join(str(attempt.message) for attempt in tried) or str(error)
            raise UserError(
                f"{key} needs GPIO pins, and none are found ({causes}). On a Pi, join the group "
                "gpio. On another machine, remove the table or set GPIOZERO_PIN_FACTORY=mock."
            ) from None


class RetriedInput:
    """An input that is opened when it is first needed, and again after each failure to open."""

    def __init__(self, key: str, pin: int, pull_up: bool, bus: BusSettings) -> None:
        self._open = partial(open_input, key, pin, pull_up, bus)
        self._input: Input | None = None
        self._fault = ""
        self._retry_at_s = 0.0

    def opened(self) -> Input:
        """Return the input, and open it first if need be. Raises `UserError` if that fails."""
        if not self._input and time.monotonic() >= self._retry_at_s:
            self._retry_at_s = time.monotonic() + _RETRY_S
            try:
                self._input = self._open()
            except UserError as error:
                self._fault = str(error)
        if not self._input:
            raise UserError(self._fault)
        return self._input

    def close(self) -> None:
        if self._input:
            self._input.close()
