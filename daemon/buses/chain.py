"""The things that can be done to a chain and its rows, prepared for one bus."""

from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress

from ...config.errors import UserError
from .bus import Action, Bus
from .wiring import Wiring


def _in_turn(first: Action, second: Action) -> Action:
    def both() -> None:
        first()
        second()

    return both


def _nothing() -> None:
    pass


class Chain:
    """A pulse is `loader`, `light`, `blank`. With a `shifter` while it is lit, it ends with
    `blank_to_latch` and `finish_latch` instead, and the next pulse needs no `loader`."""

    def __init__(self, bus: Bus, wiring: Wiring) -> None:
        self.bus, self.wiring = bus, wiring
        if wiring.blank_pin is None:
            raise UserError("This bus needs BLANK on a GPIO. Set bus.blank to its number.")
        # LAT falls in the same write as BLANK. The data is latched by then, and a write is saved.
        lat_low = {} if wiring.latch_pin is None else {wiring.latch_pin: False}
        self.light = bus.pin_writer(lat_low | {wiring.blank_pin: False})
        self.blank = bus.pin_writer({wiring.blank_pin: True})
        # The same work as `light`, for timing the loop with the panel dark.
        self.feign_light = bus.pin_writer(lat_low | {wiring.blank_pin: True})
        if wiring.latch_pin is None:
            self._latch = self.finish_latch = bus.spi_writer(memoryview(b""))
            self.blank_to_latch = self.blank
        else:
            self._latch, self.finish_latch = bus.pin_writer({wiring.latch_pin: True}), _nothing
            self.blank_to_latch = bus.pin_writer({wiring.blank_pin: True, wiring.latch_pin: True})
        # A level latch follows its register while LAT is high. If LAT rises with BLANK, a pulse
        # needs one write fewer. A 74HC595 latches on the edge, as the TLC59281 does.
        self._is_transparent = not (wiring.edge_latch or wiring.row_register_bytes)
        if self._is_transparent:
            self.blank = self.blank_to_latch
        self.selectors = [self._selector(row) for row in range(wiring.scan)]
        self._dark_pins = bus.pin_writer(wiring.dark_levels)
        self._load_dark = self.loader(memoryview(bytearray(wiring.dark_bytes)))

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
        return _nothing


def open_bus(wiring: Wiring, sim_board: Wiring | None = None) -> Bus:
    if wiring.backend == "sim":
        from .sim_board import SimBoard
        from .sim_bus import SimBus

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
            with suppress(OSError):
                chain.darken()
