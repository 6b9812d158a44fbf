"""Output pins through gpiozero: slower, but it runs on any of its pin factories."""

from collections.abc import Mapping

from gpiozero import GPIOZeroError, OutputDevice

from ...config.errors import UserError
from .bus import Action


class GpiozeroPins:
    def __init__(self) -> None:
        self._devices: dict[int, OutputDevice] = {}

    def claim(self, levels: Mapping[int, bool]) -> None:
        for pin, level in levels.items():
            try:
                self._devices[pin] = OutputDevice(pin, initial_value=level)
            except (GPIOZeroError, OSError) as error:
                raise UserError(
                    f"gpiozero cannot drive GPIO{pin}: {error}. Install a pin factory such as "
                    'lgpio, or use bus.gpio = "gpiod".'
                ) from None

    def writer(self, levels: Mapping[int, bool]) -> Action:
        writes = [(self._devices[pin].pin, level) for pin, level in sorted(levels.items())]

        def write() -> None:
            for pin, level in writes:
                pin.state = level

        return write

    def close(self) -> None:
        # BLANK was claimed last and is let go last.
        for device in self._devices.values():
            device.close()
