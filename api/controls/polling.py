"""What the buttons and the light sensor share: a gpiozero input, and a thread that reads it.

Both read levels and never wait for edges. gpiozero's edges need sysfs on its native pin factory,
and on lgpio they end as soon as a pin changes direction.
"""

import asyncio
import threading
import warnings
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager

from gpiozero import BadPinFactory, Device, InputDevice, PinFixedPull

from ...config.errors import UserError
from ...daemon.problems import Problems


def open_input(key: str, pin: int, pull_up: bool) -> InputDevice:
    """With `pull_up` it is active when low; without, it floats and is active when high."""
    _find_pin_factory(key)
    try:
        if pull_up:
            return InputDevice(pin, pull_up=True)
        return InputDevice(pin, pull_up=None, active_state=True)
    except PinFixedPull:
        raise UserError(
            f"{key} is GPIO{pin}, which has a pull-up resistor on the board. Use another pin."
        ) from None
    except Exception as error:  # Each pin factory has errors of its own.
        raise UserError(
            f"{key} is GPIO{pin}, which gpiozero cannot read: {error}. Stop the program that has "
            "it, or use another pin."
        ) from None


def _find_pin_factory(key: str) -> None:
    with warnings.catch_warnings(record=True) as attempts:
        warnings.simplefilter("always")
        try:
            Device.ensure_pin_factory()
        except Exception as error:
            tried = attempts if isinstance(error, BadPinFactory) else []
            causes = "; ".join(str(attempt.message) for attempt in tried) or str(error)
            raise UserError(
                f"{key} needs GPIO pins, and gpiozero finds none ({causes}). On a Pi, join the "
                "group gpio; a Pi 5 also needs python3-lgpio. On another machine, remove "
                "the table or set GPIOZERO_PIN_FACTORY=mock."
            ) from None


@asynccontextmanager
async def polling(
    problems: Problems, table: str, poll: Callable[[threading.Event], None], period_s: float
) -> AsyncIterator[None]:
    """Call `poll` again and again. The event that it is given is set when it must end."""
    stopping = threading.Event()

    def repeat() -> None:
        while not stopping.is_set():
            try:
                poll(stopping)
            except Exception as error:
                problems.report(table, f"[{table}] cannot be read, and is tried again: {error}")
            else:
                problems.clear(table)
            stopping.wait(period_s)
        problems.clear(table)

    thread = problems.start_thread(table, repeat)
    try:
        yield
    finally:
        stopping.set()
        await asyncio.to_thread(thread.join)
