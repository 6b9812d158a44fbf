"""A board at the level of its pins: the chips, the row switches and the light of each LED."""

import random
from collections import Counter, defaultdict
from collections.abc import Mapping
from enum import StrEnum

from ...config.chips.datasheets import MAX_SCLK_HZ, OUTPUTS_PER_CHIP
from ..buses.wiring import Wiring
from .sim_txd import SimTxd

# Longer than any row's slot at the lowest refresh rate.
_LONGEST_ROW_NS = 50_000_000


class BoardFault(StrEnum):
    UNLATCHED = "lit with data that was never shifted in and latched"
    TWO_ROWS = "two rows lit at once"
    ROW_CHANGE = "the row changed while lit"
    GHOST = "lit before the last row's switch was off"
    LIT_LATCH = "latched while lit"
    OPEN_LATCH = "shifted through an open latch while lit"
    FAST_CLOCK = "SCLK above the chips' limit"
    STUCK_ROW = "one row of a scanned panel stayed lit"


class SimBoard:
    """Time passes only in `advance`. Chip select is the pin None."""

    def __init__(self, wiring: Wiring, row_off_ns: int = 0, seed: int = 0) -> None:
        self.wiring = wiring
        self.faults = Counter[BoardFault]()
        # How long each set of outputs was lit in each row. Bit 16k + n is OUTn of chip k.
        self.lit_ns = defaultdict[tuple[int, int], float](float)
        self.txd = SimTxd()
        self._row_off_ns = row_off_ns
        self._random = random.Random(seed)
        self._bits = 8 * wiring.chain_bytes
        self._output_bits = OUTPUTS_PER_CHIP * wiring.chips
        self.register = self._random.getrandbits(self._bits)
        self.latched = self._random.getrandbits(self._bits)
        self._count = self._random.randrange(wiring.scan)
        self._known_bits = 0
        self._latch_is_known = False
        self._levels: dict[int | None, bool] = {None: True}
        self._levels.update(wiring.dark_levels.items())
        self._rows = self._selected_rows()
        self._fading_ns: dict[int, float] = {}
        self._stuck_ns = 0.0

    @property
    def is_blanked(self) -> bool:
        """The stop bits inside a UART's pulse do not count."""
        if self.wiring.blank_pin is None:
            return not self.txd.is_pulsing
        return self.wiring.blank_levels(is_lit=False).items() <= self._levels.items()

    @property
    def _is_latch_high(self) -> bool:
        if self.wiring.is_latch_on_blank:
            return self.is_blanked
        return self._levels[self.wiring.latch_pin]

    @property
    def outputs(self) -> int:
        """The outputs that sink current."""
        return 0 if self.is_blanked else self.latched % (1 << self._output_bits)

    @property
    def is_lit(self) -> bool:
        return bool(self._rows and self.outputs)

    def advance(self, duration_ns: int) -> None:
        outputs = self.outputs
        low_ns = self.txd.advance(duration_ns) if self.wiring.uart else duration_ns
        if outputs and self._rows:
            self._light(outputs, low_ns)
        else:
            self._stuck_ns = 0
        if self._fading_ns:
            self._fade(outputs, duration_ns)

    def drive(self, levels: Mapping[int, bool]) -> None:
        """Set pins, one by one in rising order, as Linux does."""
        for pin in sorted(levels):
            self.drive_pin(pin, levels[pin])

    def transmit(self, data: bytes, bit_ns: float) -> None:
        self.txd.queue(data, bit_ns)

    def drive_pin(self, pin: int | None, level: bool) -> None:
        if self._levels.get(pin) == level:
            return
        self._levels[pin] = level
        if pin == self.wiring.latch_pin and self._is_latch_high:
            if not self.is_blanked:
                self.faults[BoardFault.LIT_LATCH] += 1
            self._latch()
        if self.wiring.row_driver == "counter":
            clock, reset = self.wiring.row_pins
            if self._is_active(reset):
                self._count = 0
            elif pin == clock and self._is_active(clock):
                self._count += 1
        self._follow_rows()

    def send(self, data: bytes, speed_hz: int, keep_selected: bool) -> bytes:
        """Send one SPI message. Chip select is low for it, and then rises unless it is kept."""
        self.drive_pin(None, False)
        received = self.shift(data, speed_hz) if data else b""
        self.drive_pin(None, not keep_selected)
        return received

    def shift(self, data: bytes, speed_hz: int) -> bytes:
        """Clock bytes into SIN, high bit first, and return what left the last SOUT."""
        if speed_hz > MAX_SCLK_HZ:
            self.faults[BoardFault.FAST_CLOCK] += 1
        return self.shift_bits(int.from_bytes(data, "big"), 8 * len(data)).to_bytes(
            len(data), "big"
        )

    def shift_bits(self, bits: int, count: int) -> int:
        fallen_out, self.register = divmod(self.register << count | bits, 1 << self._bits)
        self._known_bits += count
        if self._is_latch_high and not self.wiring.edge_latch:
            if not self.is_blanked:
                self.faults[BoardFault.OPEN_LATCH] += 1
            self._latch()
            self._follow_rows()
        return fallen_out

    def _latch(self) -> None:
        self.latched = self.register
        self._latch_is_known = self._known_bits >= self._bits
        if self.wiring.edge_latch:
            # Latching overwrites the TLC59281's register.
            self.register = self._random.getrandbits(self._bits)
            self._known_bits = 0

    def _is_active(self, pin: int) -> bool:
        return self._levels[pin] != self.wiring.rows_active_low

    def _selected_rows(self) -> list[int]:
        wiring = self.wiring
        match wiring.row_driver:
            case "none":
                rows = [0]
            case "gpio":
                rows = [row for row, pin in enumerate(wiring.row_pins) if self._is_active(pin)]
            case "address":
                rows = [sum(self._is_active(pin) << bit for bit, pin in enumerate(wiring.row_pins))]
            case "counter":
                rows = [self._count]
            case _:
                word = self.latched >> self._output_bits
                rows = [r for r in range(wiring.scan) if word >> r & 1 != wiring.rows_active_low]
        return [row for row in rows if row < wiring.scan]

    def _follow_rows(self) -> None:
        before = self._rows
        self._rows = self._selected_rows()
        if before == self._rows:
            return
        if self.outputs:
            self.faults[BoardFault.ROW_CHANGE] += 1
        if self._row_off_ns:
            self._fading_ns |= dict.fromkeys(before, self._row_off_ns)
            for row in self._rows:
                self._fading_ns.pop(row, None)

    def _light(self, outputs: int, duration_ns: float) -> None:
        if not self._latch_is_known:
            self.faults[BoardFault.UNLATCHED] += 1
        if len(self._rows) > 1:
            self.faults[BoardFault.TWO_ROWS] += 1
        self._stuck_ns += duration_ns
        if self._stuck_ns > _LONGEST_ROW_NS and self.wiring.scan > 1:
            self.faults[BoardFault.STUCK_ROW] += 1
        for row in self._rows:
            self.lit_ns[row, outputs] += duration_ns

    def _fade(self, outputs: int, duration_ns: int) -> None:
        for row, left_ns in self._fading_ns.items():
            if outputs:
                self.faults[BoardFault.GHOST] += 1
                self.lit_ns[row, outputs] += min(left_ns, duration_ns)
        fading = self._fading_ns.items()
        self._fading_ns = {row: ns - duration_ns for row, ns in fading if ns > duration_ns}
