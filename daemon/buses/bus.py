"""What the loop drives: the Pi's pins, or the simulator's."""

from collections.abc import Callable, Mapping
from typing import Protocol

# Prepared once, so that doing it costs one call and no arithmetic.
Action = Callable[[], object]


class Clock(Protocol):
    def now_ns(self) -> int: ...

    def wait_until(self, deadline_ns: int) -> None:
        """Return on time, even if that takes spinning."""

    def rest_until(self, deadline_ns: int) -> None:
        """Return at about that time, at the least cost."""


class Bus(Protocol):
    """Opens with every pin at its dark level."""

    @property
    def clock(self) -> Clock: ...

    def pin_writer(self, levels: Mapping[int, bool]) -> Action: ...

    def spi_writer(self, data: memoryview, keep_selected: bool = False) -> Action:
        """Sends what `data` holds at the time, as one message. Chip select then rises, or not."""

    def exchange(self, data: bytes, speed_hz: int) -> bytes:
        """Send, and return what came back from the last SOUT."""

    def close(self) -> None: ...
