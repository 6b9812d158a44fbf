"""A bus in real time with no hardware: each call takes what it would, and its edge is noted."""

from collections.abc import Iterator, Mapping
from time import monotonic_ns
from typing import NamedTuple

from tlcmatrix.daemon.buses.bus import Action
from tlcmatrix.daemon.buses.sim_board import SimBoard
from tlcmatrix.daemon.buses.sim_bus import PIN_WRITE_NS, message_ns
from tlcmatrix.daemon.buses.waiting import RealClock
from tlcmatrix.daemon.buses.wiring import Wiring


class Flash(NamedTuple):
    start_ns: int
    end_ns: int
    row: int
    outputs: int


class RecordingBus:
    def __init__(self, wiring: Wiring) -> None:
        self.wiring, self.clock = wiring, RealClock()
        self._events: list[tuple[int, Mapping[int, bool] | bytes, bool]] = []

    def pin_writer(self, levels: Mapping[int, bool]) -> Action:
        note = self._events.append

        def write() -> None:
            done_ns = monotonic_ns() + PIN_WRITE_NS
            while (now_ns := monotonic_ns()) < done_ns:
                pass
            note((now_ns, levels, False))

        return write

    def spi_writer(self, data: memoryview, keep_selected: bool = False) -> Action:
        note, cost_ns = self._events.append, message_ns(len(data), self.wiring.speed_hz)

        def write() -> None:
            done_ns, sent = monotonic_ns() + cost_ns, bytes(data)
            while (now_ns := monotonic_ns()) < done_ns:
                pass
            note((now_ns, sent, keep_selected))

        return write

    def flashes(self) -> Iterator[Flash]:
        """Everything noted, played through the simulated board. A fault ends the benchmark."""
        board, last_ns = SimBoard(self.wiring), self._events[0][0]
        for at_ns, what, keep_selected in self._events:
            board.advance(at_ns - last_ns)
            yield from (Flash(last_ns, at_ns, *lit) for lit in board.lit_ns)
            board.lit_ns.clear()
            last_ns = at_ns
            if isinstance(what, bytes):
                board.send(what, self.wiring.speed_hz, keep_selected)
            else:
                board.drive(what)
        if board.faults:
            raise SystemExit(f"The board reports faults: {dict(board.faults)}")
