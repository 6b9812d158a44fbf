"""What the loop's process needs to know of the board, as plain values."""

import json
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ...config.settings import Settings

# In step with the kernel's tick, the same pulse would be interrupted in every refresh.
_DETUNE = 1.00207
_COUNTER_CLOCK = 0b01
_COUNTER_RESET = 0b10


class Wiring(NamedTuple):
    """How the chips are wired, as far as the real-time process must know.

    It is no dataclass: that module would add a tenth to the loop's memory and to its start.
    """

    chips: int
    scan: int
    planes: int
    hz: float
    edge_latch: bool
    row_driver: str
    row_pins: tuple[int, ...]
    rows_active_low: bool
    row_register_bytes: int  # 0 unless the rows hang on the chain
    dead_time_ns: int
    backend: str
    gpio: str
    spi: str
    speed_hz: int
    gpiochip: str
    latch_pin: int | None  # None: LAT is on chip select. It may be BLANK's pin
    blank_pin: int | None  # None: BLANK is the transmit pin of `uart`
    uart: str | None = None
    pio: str | None = None  # the device, if the PIO makes the edges
    blank_inverted: bool = False
    least_pulse_ns: int = 0

    @classmethod
    def of(cls, settings: "Settings", chips: int) -> "Wiring":
        rows = settings.rows
        bus = settings.bus
        blank_pin = bus.blank if isinstance(bus.blank, int) else None
        own_latch_pin = bus.latch if isinstance(bus.latch, int) else None
        return cls(
            chips=chips,
            scan=settings.panel.scan,
            planes=settings.refresh.bits,
            hz=settings.refresh.hz,
            edge_latch=settings.signals.edge_latch,
            row_driver=rows.driver,
            row_pins=() if rows.driver in ("none", "shift") else tuple(rows.pins),
            rows_active_low=rows.active_low,
            row_register_bytes=rows.register_bytes if rows.driver == "shift" else 0,
            dead_time_ns=round(rows.dead_time_us * 1000) if settings.panel.scan > 1 else 0,
            backend=bus.backend,
            gpio=bus.gpio,
            spi=str(bus.spi),
            speed_hz=bus.speed_hz,
            gpiochip=str(bus.gpiochip),
            latch_pin=blank_pin if bus.latch == "BLANK" else own_latch_pin,
            blank_pin=blank_pin,
            uart=str(bus.uart_port) if bus.uart_port else None,
            pio=str(bus.pio) if bus.uses_pio else None,
            blank_inverted=bus.blank_inverted,
            least_pulse_ns=settings.signals.least_pulse_ns,
        )

    @classmethod
    def from_json(cls, text: str | bytes) -> "Wiring":
        fields = json.loads(text)
        return cls(**fields | {"row_pins": tuple(fields["row_pins"])})

    @property
    def is_simulated(self) -> bool:
        return self.backend == "sim"

    @property
    def device(self) -> str:
        """The device that carries the data, which one program at a time may lock."""
        return self.pio or self.spi

    def simulated(self) -> "Wiring":
        """Return the same board on the simulator."""
        return self._replace(backend="sim", pio=None)

    @property
    def chain_bytes(self) -> int:
        return self.row_register_bytes + 2 * self.chips

    @property
    def slot_ns(self) -> int:
        """Each row's part of a refresh, at the asked rate."""
        return round(1e9 / self.hz / self.scan / (1 if self.is_simulated else _DETUNE))

    @property
    def most_lit_share(self) -> float:
        """The most of a pulse's time that is lit. One of a UART's ten bits is a dark stop bit."""
        return 0.9 if self.uart else 1.0

    @property
    def is_latch_on_blank(self) -> bool:
        return self.latch_pin is not None and self.latch_pin == self.blank_pin

    def blank_levels(self, is_lit: bool) -> dict[int, bool]:
        """Return BLANK's pin with its level, or nothing for a UART. Only this knows its polarity.

        The chips are lit while their BLANK is low.
        """
        if self.blank_pin is None:
            return {}
        return {self.blank_pin: is_lit if self.blank_inverted else not is_lit}

    def latch_levels(self, is_high: bool) -> dict[int, bool]:
        """Return LAT's pin with its level, or nothing if it has no pin of its own."""
        if self.latch_pin is None or self.is_latch_on_blank:
            return {}
        return {self.latch_pin: is_high}

    def row_levels(self, active_bits: int) -> dict[int, bool]:
        """Return the rows' pins with their levels. Bit 0 makes the first pin active."""
        return {
            pin: bool(active_bits >> place & 1) != self.rows_active_low
            for place, pin in enumerate(self.row_pins)
        }

    def row_selection(self, row: int) -> list[dict[int, bool]]:
        """Return the levels, one after another, that select a row after the one before it.

        There are none if a row register is loaded with the data instead.
        """
        match self.row_driver:
            case "gpio":
                return [self.row_levels(1 << row)]
            case "address":
                return [self.row_levels(row)]
            case "counter":
                pulse = _COUNTER_CLOCK if row else _COUNTER_RESET
                return [self.row_levels(pulse), self.row_levels(0)]
        return []

    @property
    def dark_levels(self) -> dict[int, bool]:
        """Every pin that we drive, BLANK first, at the level that lights nothing."""
        return self.blank_levels(is_lit=False) | self.latch_levels(False) | self.row_levels(0)

    @property
    def dark_bytes(self) -> bytes:
        """A whole chain's data with no output on and no row selected."""
        return self.row_register(None) + bytes(2 * self.chips)

    @property
    def first_row_on_bytes(self) -> bytes:
        return self.row_register(0) + b"\xff" * (2 * self.chips)

    def row_register(self, row: int | None) -> bytes:
        """What goes to the chain's far end to select a row, or none."""
        size = self.row_register_bytes
        bits = 0 if row is None else 1 << row
        return ((~bits if self.rows_active_low else bits) % (1 << 8 * size)).to_bytes(size, "big")
