"""Whether this machine can drive the board. Nothing here claims or changes a pin."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple

from ...config.errors import Busy, UserError
from ...config.loading.checks import used_pins
from ...config.settings import Settings
from ...daemon.buses.lock import lock_bus
from ...daemon.buses.spi import check_length
from ...daemon.buses.wiring import Wiring

# What the kernel calls a daemon's lines: ours, and those that gpiozero takes through lgpio.
_OUR_NAMES = ("tlcmatrix", "lg")


class Host(NamedTuple):
    faults: list[str]
    busy: Busy | None  # set while a daemon drives the bus


@contextmanager
def examined_host(settings: Settings, wiring: Wiring) -> Iterator[Host]:
    """With no fault and no daemon, the bus is ours until the block ends."""
    faults, busy = [], None
    with ExitStack() as held:
        if sys.platform != "linux":
            faults.append('bus.backend = "pi" needs Linux. Use "sim" on this machine.')
        else:
            try:
                held.enter_context(lock_bus(wiring.spi))
            except Busy as error:
                busy = error
            except UserError as error:
                faults.append(str(error))
            try:
                check_length(wiring.chain_bytes)
            except UserError as error:
                faults.append(str(error))
            # Where the lock cannot be tried, a daemon may well be running.
            faults += _pin_faults(settings, daemon_may_run=bool(busy or faults))
        yield Host(faults, busy)


def _pin_faults(settings: Settings, daemon_may_run: bool) -> list[str]:
    from ...daemon.buses.gpiod_pins import find_chip, gpio_fault, pin_holders

    keys = {pin: key for key, pin in used_pins(settings)}
    try:
        path = find_chip(str(settings.bus.gpiochip))
        holders = pin_holders(path, list(keys))
    except UserError as error:
        # Some of gpiozero's pin factories need no GPIO chip.
        return [str(error)] if settings.bus.gpio == "gpiod" else []
    except OSError as error:
        return [str(gpio_fault(path, error))]
    except ValueError:
        return [f"{path} lacks one of the pins {list(keys)}. Correct the pins or bus.gpiochip."]
    return [
        f"GPIO{pin} ({keys[pin]}) is held by {name}. Stop that program or remove that overlay "
        "from /boot/firmware/config.txt, or wire another pin."
        for pin, name in holders.items()
        if not (daemon_may_run and name in _OUR_NAMES)
    ]
