"""What the loop drives: the Pi's pins, or the simulator's."""

from collections.abc import Callable, Mapping
from typing import Protocol

from ...config.errors import UserError

# Prepared once, so that doing it costs one call and no arithmetic.
Action = Callable[[], object]
# Each divides the 48 MHz of a Pi's UART exactly.
BAUDS = (3_000_000, 1_000_000, 500_000)


def nothing() -> None:
    pass


class Clock(Protocol):
    has_spare_core: bool

    def now_ns(self) -> int: ...

    def busy_ns(self) -> int:
        """The processor's time that the loop has needed so far."""

    def wait_until(self, deadline_ns: int) -> None:
        """Return on time, even if that takes spinning."""

    def rest_until(self, deadline_ns: int) -> None:
        """Return at about that time, at the least cost."""

    def sleep(self, duration_ns: int) -> None:
        """Let other tasks run for at least this long, even those of a lower priority."""


class Transmitter(Protocol):
    """A UART whose transmit pin is BLANK. A fault of it is a UserError."""

    def write(self, data: bytes, /) -> None: ...

    def set_baud(self, baud: int) -> float:
        """Set one of BAUDS, while the transmitter is empty. Returns how many ns a bit takes."""

    def is_empty(self) -> bool: ...


class Bus(Protocol):
    """Opens with every pin at its dark level."""

    @property
    def clock(self) -> Clock: ...

    @property
    def uart(self) -> Transmitter | None: ...

    def pin_writer(self, levels: Mapping[int, bool]) -> Action:
        """The pins change one by one, in rising order, as Linux changes them."""

    def spi_writer(self, data: memoryview, keep_selected: bool = False) -> Action:
        """Sends what `data` holds at the time, as one message. Chip select then rises, or not."""

    def exchange(self, data: bytes, speed_hz: int) -> bytes:
        """Send, and return what came back from the last SOUT."""

    def close(self) -> None: ...


def uart_fault(path: str | None, cause: str | None) -> UserError:
    return UserError(f"The UART {path} fails: {cause}. `dmesg` may say why.")
