"""A bus in real time with no hardware: each call takes what it would, and its edge is noted."""

import random
from collections.abc import Callable, Iterator, Mapping
from time import monotonic_ns
from typing import Any, NamedTuple

from tlcmatrix.daemon.buses.bus import Action
from tlcmatrix.daemon.buses.waiting import RealClock
from tlcmatrix.daemon.buses.wiring import Wiring
from tlcmatrix.daemon.simulator.sim_board import SimBoard
from tlcmatrix.daemon.simulator.sim_bus import CallCosts

_NEVER_NS = 1 << 62


class Flash(NamedTuple):
    start_ns: int
    end_ns: int
    row: int
    outputs: int


class RecordingBus:
    """It is its own UART."""

    def __init__(self, wiring: Wiring, costs: CallCosts) -> None:
        self.wiring, self.clock, self._costs = wiring, RealClock(), costs
        self.uart = self if wiring.uart else None
        self._events: list[tuple[int, Callable[..., object], tuple[Any, ...]]] = []
        self._bit_ns, self._empty_at_ns = 0.0, 0.0
        self._stall_ns = self._period_ns = 0
        self._stall_at_ns = _NEVER_NS

    def stall(self, length_ns: int, every_ns: int) -> None:
        """From now on, a call waits out a stall that comes at a random moment of each period."""
        self._stall_ns, self._period_ns, self._stall_at_ns = length_ns, every_ns, monotonic_ns()

    def _take(self, cost_ns: int) -> int:
        done_ns = monotonic_ns() + cost_ns
        while done_ns > self._stall_at_ns:
            done_ns = max(done_ns, self._stall_at_ns + self._stall_ns)
            period_ns = (self._stall_at_ns // self._period_ns + 1) * self._period_ns
            self._stall_at_ns = period_ns + random.randrange(self._period_ns - self._stall_ns)
        while (now_ns := monotonic_ns()) < done_ns:
            pass
        return now_ns

    def pin_writer(self, levels: Mapping[int, bool]) -> Action:
        note, take, cost_ns = self._events.append, self._take, self._costs.pin_ns
        return lambda: note((take(cost_ns), SimBoard.drive, (levels,)))

    def spi_writer(self, data: memoryview, keep_selected: bool = False) -> Action:
        note, take, speed_hz = self._events.append, self._take, self.wiring.speed_hz
        cost_ns = self._costs.spi_ns(len(data), speed_hz)
        return lambda: note((take(cost_ns), SimBoard.send, (bytes(data), speed_hz, keep_selected)))

    def set_baud(self, baud: int) -> float:
        self._bit_ns = 1e9 / baud
        return self._bit_ns

    def write(self, data: bytes) -> None:
        now_ns = self._take(self._costs.uart_write_ns)
        self._empty_at_ns = now_ns + 10 * len(data) * self._bit_ns
        self._events.append((now_ns, SimBoard.transmit, (data, self._bit_ns)))

    def is_empty(self) -> bool:
        return self._take(self._costs.pin_ns) >= self._empty_at_ns

    def flashes(self) -> Iterator[Flash]:
        """Everything noted, played through the simulated board. A fault ends the benchmark."""
        board, last_ns = SimBoard(self.wiring), self._events[0][0]
        for at_ns, act, arguments in self._events:
            board.advance(at_ns - last_ns)
            yield from (Flash(last_ns, last_ns + ns, *lit) for lit, ns in board.lit_ns.items())
            board.lit_ns.clear()
            last_ns = at_ns
            act(board, *arguments)
        if board.faults:
            raise RuntimeError(f"The board reports faults: {dict(board.faults)}")
