"""The real bus: data through spidev, pins through gpiod or gpiozero, and perhaps a UART."""

from collections.abc import Mapping
from contextlib import ExitStack
from typing import Protocol

from .bus import Action, Transmitter, nothing
from .pin_handle import PinHandle
from .spi import Spi, check_length
from .waiting import RealClock
from .wiring import Wiring


class _Pins(Protocol):
    def writer(self, levels: Mapping[int, bool]) -> Action: ...


class PiBus:
    _pins: _Pins

    def __init__(self, wiring: Wiring) -> None:
        check_length(wiring.chain_bytes)
        self.clock = RealClock()
        self.uart: Transmitter | None = None
        # With this, another process can raise BLANK while this one holds the pins.
        self.blank_handle: PinHandle | None = None
        with ExitStack() as opened:
            (self._open_gpiod if wiring.gpio == "gpiod" else self._open_gpiozero)(wiring, opened)
            if wiring.uart:
                from .uart import Uart

                # A port echoes what it hears from the moment that it opens until it is made raw.
                self._latch_zeros(wiring)
                self.uart = uart = Uart(wiring.uart)
                opened.callback(uart.close)
            self._opened = opened.pop_all()

    def _open_gpiod(self, wiring: Wiring, opened: ExitStack) -> None:
        if wiring.dark_levels:
            from .gpiod_pins import GpiodPins

            self._pins = pins = GpiodPins(wiring.gpiochip, wiring.dark_levels)
            opened.callback(pins.close)
            if wiring.blank_pin is not None:
                self.blank_handle = pins.handle(wiring.blank_levels(is_lit=False))
        self._open_spi(wiring, opened)

    def _open_gpiozero(self, wiring: Wiring, opened: ExitStack) -> None:
        from .gpiozero_pins import GpiozeroPins

        self._pins = pins = GpiozeroPins()
        opened.callback(pins.close)
        pins.claim(wiring.latch_levels(False) | wiring.row_levels(0))
        # lgpio drives a pin low before it sets the first level, so BLANK is left to its pull
        # resistor until zeros are latched.
        try:
            self._open_spi(wiring, opened)
            self._latch_zeros(wiring)
        finally:
            pins.claim(wiring.blank_levels(is_lit=False))

    def _open_spi(self, wiring: Wiring, opened: ExitStack) -> None:
        self._spi = Spi(wiring.spi, wiring.speed_hz)
        opened.callback(self._spi.close)

    def _latch_zeros(self, wiring: Wiring) -> None:
        self.spi_writer(memoryview(bytearray(wiring.dark_bytes)))()
        self.pin_writer(wiring.latch_levels(True))()
        self.pin_writer(wiring.latch_levels(False))()

    def pin_writer(self, levels: Mapping[int, bool]) -> Action:
        return self._pins.writer(levels) if levels else nothing

    def spi_writer(self, data: memoryview, keep_selected: bool = False) -> Action:
        return self._spi.writer(data, keep_selected)

    def exchange(self, data: bytes, speed_hz: int) -> bytes:
        return self._spi.exchange(data, speed_hz)

    def close(self) -> None:
        self._opened.close()
