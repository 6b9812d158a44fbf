"""Whether this machine can drive the board. Nothing here claims or changes a pin."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

from ...config.errors import Busy, UserError
from ...config.loading.bus_checks import used_pins
from ...config.settings import Settings
from ...config.tables.pi_model import BOOT_SETTINGS
from ...daemon.buses.lock import lock_bus
from ...daemon.buses.spi import check_length
from ...daemon.buses.uart_port import port_faults
from ...daemon.buses.wiring import Wiring
from .uart import clashes

# What the kernel calls a daemon's lines: ours, and those that gpiozero takes through lgpio.
_OUR_NAME = "tlcmatrix"
_LGPIO_NAME = "lg"


class Host(NamedTuple):
    faults: list[str]
    busy: Busy | None  # set while a daemon drives the bus


@contextmanager
def examined_host(settings: Settings, wiring: Wiring) -> Iterator[Host]:
    """Examine the machine's devices and pins.

    With no fault and no daemon, the bus is ours until the block ends.
    """
    faults = []
    busy = None
    with ExitStack() as held:
        if sys.platform != "linux":
            faults.append('A board needs Linux. Use bus.backend = "sim" on this machine.')
        else:
            try:
                held.enter_context(lock_bus(wiring))
            except Busy as error:
                busy = error
            except UserError as error:
                faults.append(str(error))
            try:
                if not wiring.pio:
                    check_length(wiring.chain_bytes)
            except UserError as error:
                faults.append(str(error))
            # Where the lock cannot be tried, a daemon may well be running.
            ours = (_OUR_NAME, _LGPIO_NAME) if busy or faults else (_OUR_NAME,)
            try:
                holders = _pin_holders(settings)
            except UserError as error:
                faults.append(str(error))
            else:
                faults += [_held(pin, name) for pin, name in holders.items() if name not in ours]
                # A device that has come back is a new file, which its daemon has yet to lock.
                if not busy and _OUR_NAME in holders.values():
                    busy = Busy("Another tlcmatrix holds the pins. Stop it first.")
            if wiring.uart:
                faults += [*port_faults(wiring.uart), *clashes(settings)]
        yield Host(faults, busy)


def _pin_holders(settings: Settings) -> dict[str, str]:
    """Return each of our pins that is taken, in words, with the name of what took it."""
    from ...daemon.buses.gpiod_pins import find_chip, gpio_fault, pin_holders

    keys = {pin: key for key, pin in used_pins(settings)}
    try:
        path = find_chip(str(settings.bus.gpiochip))
        holders = pin_holders(path, list(keys))
    except UserError:
        # Some of gpiozero's pin factories need no GPIO chip.
        if settings.bus.gpio == "gpiod":
            raise
        return {}
    except OSError as error:
        raise gpio_fault(path, error) from None
    except ValueError:
        raise UserError(
            f"{path} lacks one of the pins {list(keys)}. Correct the pins or bus.gpiochip."
        ) from None
    return {f"GPIO{pin} ({keys[pin]})": name for pin, name in holders.items()}


def _held(pin: str, name: str) -> str:
    return (
        f"{pin} is held by {name}. Stop that program or remove that overlay from "
        f"{BOOT_SETTINGS}, or wire another pin."
    )
