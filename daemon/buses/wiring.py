"""What the loop's process needs to know of the board, as plain values."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ...config.settings import Settings

# In step with the kernel's tick, the same pulse would be interrupted in every refresh.
_DETUNE = 1.00207


class Wiring(NamedTuple):
    """No dataclass: that module would add a tenth to the loop's memory and to its start."""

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
    latch_pin: int | None  # None: LAT is on chip select
    blank_pin: int | None  # None: BLANK is the transmit pin of `uart`
    uart: str | None = None

    @classmethod
    def of(cls, settings: "Settings", chips: int) -> "Wiring":
        rows, bus = settings.rows, settings.bus
        return cls(
            chips=chips,
            scan=settings.panel.scan,
            planes=settings.refresh.bits,
            hz=settings.refresh.hz,
            edge_latch=settings.chip.edge_latch,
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
            latch_pin=bus.latch if isinstance(bus.latch, int) else None,
            blank_pin=bus.blank if isinstance(bus.blank, int) else None,
            uart=str(bus.uart_port) if bus.uart_port else None,
        )

    @property
    def is_simulated(self) -> bool:
        return self.backend == "sim"

    @property
    def device(self) -> str:
        """The device that carries the data, which one program at a time may lock."""
        return self.spi

    @property
    def chain_bytes(self) -> int:
        return self.row_register_bytes + 2 * self.chips

    @property
    def slot_ns(self) -> int:
        """Each row's part of a refresh, at the asked rate."""
        return round(1e9 / self.hz / self.scan / (1 if self.is_simulated else _DETUNE))

    @property
    def most_lit_share(self) -> float:
        """Of the time that a pulse takes. One of a UART's ten bits is a stop bit, which is dark."""
        return 0.9 if self.uart else 1.0

    @property
    def dark_levels(self) -> dict[int, bool]:
        """Every pin that we drive, BLANK first, at the level that lights nothing."""
        blank = {} if self.blank_pin is None else {self.blank_pin: True}
        latch = {} if self.latch_pin is None else {self.latch_pin: False}
        return blank | latch | dict.fromkeys(self.row_pins, self.rows_active_low)

    @property
    def dark_bytes(self) -> bytes:
        """A whole chain's data with no output on and no row selected."""
        return self.row_register(None) + bytes(2 * self.chips)

    def row_register(self, row: int | None) -> bytes:
        """What goes to the chain's far end to select a row, or none."""
        size = self.row_register_bytes
        bits = 0 if row is None else 1 << row
        return ((~bits if self.rows_active_low else bits) % (1 << 8 * size)).to_bytes(size, "big")
