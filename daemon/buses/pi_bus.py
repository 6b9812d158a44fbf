"""The real bus: data through spidev, pins through gpiod or gpiozero."""

from collections.abc import Mapping
from contextlib import ExitStack
from typing import Protocol

from .bus import Action
from .spi import Spi, check_length
from .waiting import RealClock
from .wiring import Wiring


class _Pins(Protocol):
    def writer(self, levels: Mapping[int, bool]) -> Action: ...


class PiBus:
    def __init__(self, wiring: Wiring) -> None:
        check_length(wiring.chain_bytes)
        self.clock = RealClock()
        with ExitStack() as opened:
            open_devices = self._open_gpiod if wiring.gpio == "gpiod" else self._open_gpiozero
            self._pins, self._spi = open_devices(wiring, opened)
            self._opened = opened.pop_all()

    @staticmethod
    def _open_gpiod(wiring: Wiring, opened: ExitStack) -> tuple[_Pins, Spi]:
        from .gpiod_pins import GpiodPins

        pins = GpiodPins(wiring.gpiochip, wiring.dark_levels)
        opened.callback(pins.close)
        spi = Spi(wiring.spi, wiring.speed_hz)
        opened.callback(spi.close)
        return pins, spi

    @staticmethod
    def _open_gpiozero(wiring: Wiring, opened: ExitStack) -> tuple[_Pins, Spi]:
        from .gpiozero_pins import GpiozeroPins

        pins = GpiozeroPins()
        opened.callback(pins.close)
        others = wiring.dark_levels
        blank = {} if wiring.blank_pin is None else {wiring.blank_pin: others.pop(wiring.blank_pin)}
        pins.claim(others)
        # lgpio drives a pin low before it sets the first level, so BLANK is left to its pull-up
        # until zeros are latched.
        try:
            spi = Spi(wiring.spi, wiring.speed_hz)
            opened.callback(spi.close)
            spi.writer(memoryview(bytearray(wiring.dark_bytes)), keep_selected=False)()
            if wiring.latch_pin is not None:
                pins.writer({wiring.latch_pin: True})()
                pins.writer({wiring.latch_pin: False})()
        finally:
            pins.claim(blank)
        return pins, spi

    def pin_writer(self, levels: Mapping[int, bool]) -> Action:
        return self._pins.writer(levels)

    def spi_writer(self, data: memoryview, keep_selected: bool = False) -> Action:
        return self._spi.writer(data, keep_selected)

    def exchange(self, data: bytes, speed_hz: int) -> bytes:
        return self._spi.exchange(data, speed_hz)

    def close(self) -> None:
        self._opened.close()
