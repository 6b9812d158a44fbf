"""The things that can be done to a chain and its rows, prepared for one bus."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from functools import reduce

from ...config.errors import UserError
from .bus import Action, Bus, nothing, uart_fault
from .wiring import Wiring

_UART_TIMEOUT_NS = 100_000_000
# Linux suspends a port that has been idle for half a second, and hands the next write to a kernel
# worker. A real-time loop that only spins would starve that worker, so a long wait sleeps.
_UART_SPIN_NS = 500_000
_UART_NAP_NS = 100_000


def _in_turn(first: Action, second: Action) -> Action:
    def both() -> None:
        first()
        second()

    return both


class Chain:
    """A pulse is `loader`, `light`, `blank`. With a `shifter` while it is lit, it ends with
    `blank_to_latch` and `finish_latch` instead, and the next pulse needs no `loader`.

    With BLANK on a UART, a write to that lights, and `blank` waits for the pulse's end.
    """

    def __init__(self, bus: Bus, wiring: Wiring) -> None:
        self.bus = bus
        self.wiring = wiring
        self._prepare_blank()
        self._prepare_latch()
        self.selectors = [self._selector(row) for row in range(wiring.scan)]
        self._dark_pins = bus.pin_writer(wiring.dark_levels)
        self._load_dark = self.loader(memoryview(bytearray(wiring.dark_bytes)))

    def _prepare_blank(self) -> None:
        self.light: Action = nothing
        # The same work as `light`, for timing the loop with the panel dark.
        self.feign_light: Action = nothing
        self.blank: Action = self.await_dark
        if self.wiring.blank_pin is not None:
            dark = self.wiring.blank_levels(is_lit=False)
            # LAT falls in the same write, which saves one. The data is latched by then.
            latch_low = self.wiring.latch_levels(False)
            self.light = self.bus.pin_writer(latch_low | self.wiring.blank_levels(is_lit=True))
            self.feign_light = self.bus.pin_writer(latch_low | dark)
            self.blank = self.bus.pin_writer(dark)

    def _prepare_latch(self) -> None:
        bus = self.bus
        wiring = self.wiring
        latch_high = wiring.latch_levels(True)
        self._latch: Action = bus.pin_writer(latch_high)
        if wiring.latch_pin is None:
            self._latch = bus.spi_writer(memoryview(b""))
        elif wiring.blank_pin is None:
            self._latch = _in_turn(self._latch, bus.pin_writer(wiring.latch_levels(False)))
        self.blank_to_latch = self.blank
        self.finish_latch = self._latch
        self._is_transparent = False
        # LAT may rise only once BLANK has. In one write, that holds unless its pin is the lower.
        if wiring.latch_pin is None or wiring.blank_pin is None:
            return
        if wiring.latch_pin >= wiring.blank_pin:
            self.blank_to_latch = bus.pin_writer(wiring.blank_levels(is_lit=False) | latch_high)
            self.finish_latch = nothing
            # A level latch follows its register while LAT is high, so a plane that is shifted in
            # the dark needs no write either. A 74HC595 latches on the edge, as the TLC59281 does.
            self._is_transparent = not (wiring.edge_latch or wiring.row_register_bytes)
        if self._is_transparent:
            self.blank = self.blank_to_latch

    def await_dark(self, may_be_refilled: bool = True) -> None:
        """Wait until the UART is empty.

        The kernel looks at its FIFO and then at its own buffer, and an interrupt between the two
        can make both seem empty. So a pulse that is longer than the FIFO needs two looks.
        """
        if not (uart := self.bus.uart):
            return
        since_ns = None
        while not (uart.is_empty() and (not may_be_refilled or uart.is_empty())):
            clock = self.bus.clock
            now_ns = clock.now_ns()
            if since_ns is None:
                since_ns = now_ns
            elif now_ns - since_ns > _UART_TIMEOUT_NS:
                raise uart_fault(self.wiring.uart, "it has stopped sending")
            elif now_ns - since_ns > _UART_SPIN_NS:
                clock.sleep(_UART_NAP_NS)

    def shifter(self, data: memoryview) -> Action:
        """Shifts without latching, so it may run while other data is lit."""
        return self.bus.spi_writer(data, keep_selected=self.wiring.latch_pin is None)

    def loader(self, data: memoryview) -> Action:
        """Shifts and latches. It follows a `blank`."""
        send = self.bus.spi_writer(data)
        latches_itself = self.wiring.latch_pin is None or self._is_transparent
        return send if latches_itself else _in_turn(send, self._latch)

    def latch_in_the_dark(self, data: bytes) -> None:
        """Shift and latch with BLANK at its dark level, whichever way the board takes that."""
        self.blank()
        self.loader(memoryview(bytearray(data)))()
        # Behind an inverter that we do not know of, a shared wire opens the latch at its lit level.
        (self.light if self.wiring.is_latch_on_blank else self.feign_light)()
        self.blank()

    def darken(self) -> None:
        """Raise BLANK, then latch zeros: the panel stays dark even if BLANK floats later."""
        self.blank()
        self._dark_pins()
        self.blank()
        self._load_dark()
        self._dark_pins()

    def _selector(self, row: int) -> Action:
        writes = [self.bus.pin_writer(levels) for levels in self.wiring.row_selection(row)]
        return reduce(_in_turn, writes) if writes else nothing


def open_bus(wiring: Wiring, sim_board: Wiring | None = None) -> Bus:
    if wiring.is_simulated:
        from ..simulator.sim_board import SimBoard
        from ..simulator.sim_bus import SimBus

        return SimBus(wiring, SimBoard(sim_board or wiring))
    from .pi_bus import PiBus

    return PiBus(wiring)


@contextmanager
def open_chain(wiring: Wiring, sim_board: Wiring | None = None) -> Iterator[Chain]:
    """A chain that is dark when it opens, and again however the block ends."""
    with closing(open_bus(wiring, sim_board)) as bus:
        chain = Chain(bus, wiring)
        try:
            chain.darken()
            yield chain
        finally:
            # BLANK rises before SPI is touched, so a failing SPI still ends dark.
            with suppress(OSError, UserError):
                chain.darken()
