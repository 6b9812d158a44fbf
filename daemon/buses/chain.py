"""The things that can be done to a chain and its rows, prepared for one bus."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from ...config.errors import UserError
from .bus import Action, Bus, nothing, uart_fault
from .wiring import Wiring

_UART_TIMEOUT_NS = 100_000_000
# Linux suspends a port that has been idle for half a second, and hands the next write to a kernel
# worker. A real-time loop that only spins would starve that worker, so a long wait sleeps.
_UART_SPIN_NS, _UART_NAP_NS = 500_000, 100_000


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
        self.bus, self.wiring = bus, wiring
        latch_pin, blank_pin = wiring.latch_pin, wiring.blank_pin
        # BLANK's writes may carry LAT, which saves one for each edge. LAT falls with the data
        # latched already. It may rise only after BLANK has, so only from a higher pin.
        lat_low = {} if latch_pin is None else {latch_pin: False}
        self.light: Action = nothing
        self.feign_light: Action = nothing
        self.blank: Action = self.await_dark
        self.blank_to_latch: Action = self.await_dark
        if blank_pin is not None:
            self.light = bus.pin_writer(lat_low | {blank_pin: False})
            # The same work as `light`, for timing the loop with the panel dark.
            self.feign_light = bus.pin_writer(lat_low | {blank_pin: True})
            self.blank = self.blank_to_latch = bus.pin_writer({blank_pin: True})
        self._is_transparent = False
        if latch_pin is None:
            self._latch = bus.spi_writer(memoryview(b""))
        elif blank_pin is None:
            self._latch = _in_turn(bus.pin_writer({latch_pin: True}), bus.pin_writer(lat_low))
        else:
            self._latch = bus.pin_writer({latch_pin: True})
        self.finish_latch = self._latch
        if latch_pin is not None and blank_pin is not None and latch_pin > blank_pin:
            self.blank_to_latch = bus.pin_writer({blank_pin: True, latch_pin: True})
            self.finish_latch = nothing
            # A level latch follows its register while LAT is high, so a plane that is shifted in
            # the dark needs no write either. A 74HC595 latches on the edge, as the TLC59281 does.
            self._is_transparent = not (wiring.edge_latch or wiring.row_register_bytes)
        if self._is_transparent:
            self.blank = self.blank_to_latch
        self.selectors = [self._selector(row) for row in range(wiring.scan)]
        self._dark_pins = bus.pin_writer(wiring.dark_levels)
        self._load_dark = self.loader(memoryview(bytearray(wiring.dark_bytes)))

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

    def darken(self) -> None:
        """Raise BLANK, then latch zeros: the panel stays dark even if BLANK floats later."""
        self.blank()
        self._dark_pins()
        self.blank()
        self._load_dark()
        self._dark_pins()

    def _selector(self, row: int) -> Action:
        """Rows are selected in order, from 0. A row register is loaded with the data instead."""
        pins, active_low = self.wiring.row_pins, self.wiring.rows_active_low

        def writer(active_bits: int) -> Action:
            levels = {pin: bool(active_bits >> i & 1) != active_low for i, pin in enumerate(pins)}
            return self.bus.pin_writer(levels)

        match self.wiring.row_driver:
            case "gpio":
                return writer(1 << row)
            case "address":
                return writer(row)
            case "counter":
                clock, reset = 0b01, 0b10
                return _in_turn(writer(clock if row else reset), writer(0))
        return nothing


def open_bus(wiring: Wiring, sim_board: Wiring | None = None) -> Bus:
    if wiring.backend == "sim":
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
