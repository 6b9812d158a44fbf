"""Output pins through the GPIO character device."""

import errno
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import gpiod
from gpiod.line import Direction, Value

from ...config.errors import UserError
from .bus import Action
from .pin_handle import PinHandle

# The header's chip has a different number from kernel to kernel, but keeps its label.
_HEADER_LABELS = ("pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835")


def find_chip(gpiochip: str, devices: Path = Path("/dev")) -> str:
    """The path that `bus.gpiochip` stands for."""
    if gpiochip != "auto":
        return gpiochip
    refusal = None
    for path in map(str, sorted(devices.glob("gpiochip*"))):
        try:
            with gpiod.Chip(path) as chip:
                if chip.get_info().label in _HEADER_LABELS:
                    return path
        except PermissionError as error:
            refusal = gpio_fault(path, error)
        except OSError:
            continue
    raise refusal or UserError(
        "No Raspberry Pi header was found among the GPIO chips. On another board, set "
        "bus.gpiochip to the chip's path, such as /dev/gpiochip0."
    )


def pin_holders(path: str, pins: list[int]) -> dict[int, str]:
    """Return those of the pins that are taken, each with the name of what took it."""
    with gpiod.Chip(path) as chip:
        lines = [chip.get_line_info(pin) for pin in pins]
    return {line.offset: line.consumer or "the kernel" for line in lines if line.used}


def gpio_fault(path: str, error: OSError) -> UserError:
    if error.errno in (errno.EACCES, errno.EPERM):
        return UserError(
            f"This user may not open {path}. Join the group gpio with "
            "`sudo usermod -aG gpio $USER`, and log in again."
        )
    if error.errno == errno.EINVAL:
        return UserError(f"{path} lacks one of the pins. Correct the pins or bus.gpiochip.")
    return UserError(f"{path} is no usable GPIO chip: {error.strerror}. Correct bus.gpiochip.")


def _busy_fault(path: str, pins: list[int]) -> UserError:
    taken = [f"GPIO{pin} is held by {name}" for pin, name in pin_holders(path, pins).items()]
    cause = ", ".join(taken) or f"One of the pins {pins} is held by a driver or another program"
    return UserError(f"{cause}. Stop that program, or wire another pin.")


def _outputs(levels: Mapping[int, bool]) -> dict[Any, gpiod.LineSettings | None]:
    return {
        pin: gpiod.LineSettings(Direction.OUTPUT, output_value=Value(int(level)))
        for pin, level in levels.items()
    }


class GpiodPins:
    def __init__(self, gpiochip: str, levels: Mapping[int, bool]) -> None:
        path = find_chip(gpiochip)
        try:
            # The request carries the first levels, so BLANK never lights the panel.
            self._request = gpiod.request_lines(path, consumer="tlcmatrix", config=_outputs(levels))
        except OSError as error:
            if error.errno == errno.EBUSY:
                raise _busy_fault(path, list(levels)) from None
            raise gpio_fault(path, error) from None
        except ValueError:
            raise gpio_fault(path, OSError(errno.EINVAL, "")) from None

    def writer(self, levels: Mapping[int, bool]) -> Action:
        return self.handle(levels).writer()

    def handle(self, levels: Mapping[int, bool]) -> PinHandle:
        places = {pin: 1 << self._request.offsets.index(pin) for pin in levels}
        high = sum(places[pin] for pin, level in levels.items() if level)
        return PinHandle(self._request.fd, high, sum(places.values()))

    def take_back(self, levels: Mapping[int, bool]) -> None:
        """Make the pins GPIO outputs again. While the PIO has a pin, a new level does nothing."""
        self._request.reconfigure_lines(_outputs(levels))

    def close(self) -> None:
        self._request.release()
