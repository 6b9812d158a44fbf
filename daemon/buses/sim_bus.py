"""The simulated bus. Its clock is virtual: it moves when the loop does something or waits."""

from collections.abc import Mapping
from functools import partial

from .bus import Action
from .sim_board import SimBoard
from .wiring import Wiring

# Round figures of the size reported for a Pi 4.
PIN_WRITE_NS = 1_000
_SPI_MESSAGE_NS = 10_000


def message_ns(size_bytes: int, speed_hz: int) -> int:
    return _SPI_MESSAGE_NS + 8_000_000_000 * size_bytes // speed_hz


class SimBus:
    def __init__(self, wiring: Wiring, board: SimBoard | None = None) -> None:
        self.board = board or SimBoard(wiring)
        self._speed_hz = wiring.speed_hz
        self._now_ns = 0
        self.board.drive(wiring.dark_levels)

    @property
    def clock(self) -> "SimBus":
        return self

    def now_ns(self) -> int:
        return self._now_ns

    def spend(self, duration_ns: int) -> None:
        self.board.advance(duration_ns)
        self._now_ns += duration_ns

    def wait_until(self, deadline_ns: int) -> None:
        if deadline_ns > self._now_ns:
            self.spend(deadline_ns - self._now_ns)

    def rest_until(self, deadline_ns: int) -> None:
        self.wait_until(deadline_ns)

    def pin_writer(self, levels: Mapping[int, bool]) -> Action:
        return partial(self._write_pins, dict(levels))

    def spi_writer(self, data: memoryview, keep_selected: bool = False) -> Action:
        return lambda: self._send(bytes(data), self._speed_hz, keep_selected)

    def exchange(self, data: bytes, speed_hz: int) -> bytes:
        return self._send(data, speed_hz, keep_selected=False)

    def close(self) -> None:
        """The pins keep their levels, as a Pi's do."""

    def _write_pins(self, levels: dict[int, bool]) -> None:
        self.spend(PIN_WRITE_NS)
        self.board.drive(levels)

    def _send(self, data: bytes, speed_hz: int, keep_selected: bool) -> bytes:
        self.spend(message_ns(len(data), speed_hz))
        return self.board.send(data, speed_hz, keep_selected)
