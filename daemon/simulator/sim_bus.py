"""The simulated bus. Its clock is virtual: it moves when the loop does something or waits."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from ..buses.bus import Action
from ..buses.wiring import Wiring
from .sim_board import SimBoard

# A real clock spins through the end of a wait.
_SPUN_NS = 30_000


class CallCosts(NamedTuple):
    """The defaults are round figures, of the size that is reported for a Pi 4's kernel alone."""

    pin_ns: int = 1_000  # a pin write, or a look at the UART
    message_ns: int = 10_000
    uart_write_ns: int = 2_000

    def spi_ns(self, size_bytes: int, speed_hz: int) -> int:
        return self.message_ns + 8_000_000_000 * size_bytes // speed_hz


class SimUart:
    def __init__(self, bus: "SimBus") -> None:
        self._bus = bus
        self._bit_ns = 0.0

    def set_baud(self, baud: int) -> float:
        self._bit_ns = 1e9 / baud
        return self._bit_ns

    def write(self, data: bytes, /) -> None:
        self._bus.spend(self._bus.costs.uart_write_ns)
        self._bus.board.transmit(data, self._bit_ns)

    def is_empty(self) -> bool:
        self._bus.spend(self._bus.costs.pin_ns)
        return self._bus.board.txd.is_empty


class SimBus:
    def __init__(self, wiring: Wiring, board: SimBoard | None = None) -> None:
        self.board = board or SimBoard(wiring)
        self.costs = CallCosts()
        self.uart = SimUart(self) if wiring.uart else None
        self.has_spare_core = True
        self._speed_hz = wiring.speed_hz
        self._now_ns = self._busy_ns = 0
        self.board.drive(wiring.dark_levels)

    @property
    def clock(self) -> "SimBus":
        return self

    def now_ns(self) -> int:
        return self._now_ns

    def busy_ns(self) -> int:
        return self._busy_ns

    def spend(self, duration_ns: int) -> None:
        self._busy_ns += duration_ns
        self.pass_time(duration_ns)

    def pass_time(self, duration_ns: int) -> None:
        self.board.advance(duration_ns)
        self._now_ns += duration_ns

    def wait_until(self, deadline_ns: int) -> None:
        self._busy_ns += max(0, min(_SPUN_NS, deadline_ns - self._now_ns))
        self.rest_until(deadline_ns)

    def rest_until(self, deadline_ns: int) -> None:
        if deadline_ns > self._now_ns:
            self.pass_time(deadline_ns - self._now_ns)

    def sleep(self, duration_ns: int) -> None:
        self.pass_time(duration_ns)

    def pin_writer(self, levels: Mapping[int, bool]) -> Action:
        return partial(self._write_pins, dict(levels))

    def spi_writer(self, data: memoryview, keep_selected: bool = False) -> Action:
        return lambda: self._send(bytes(data), self._speed_hz, keep_selected)

    def exchange(self, data: bytes, speed_hz: int) -> bytes:
        return self._send(data, speed_hz, keep_selected=False)

    def close(self) -> None:
        """The pins keep their levels, as a Pi's do."""

    def _write_pins(self, levels: dict[int, bool]) -> None:
        self.spend(self.costs.pin_ns)
        self.board.drive(levels)

    def _send(self, data: bytes, speed_hz: int, keep_selected: bool) -> bytes:
        self.spend(self.costs.spi_ns(len(data), speed_hz))
        return self.board.send(data, speed_hz, keep_selected)
