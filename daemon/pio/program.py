"""The PIO's program, its four commands, and how many clocks each takes.

The program reads one 32-bit word for each command. The top two bits choose it:

    WAIT   n    stay dark
    PULSE  n    light the panel, and darken it again
    PINS   p    set LAT and the rows' pins
    SHIFT  n    clock the words that follow into the chain

A pulse needs no further word to end, and nothing is shifted during one. So wherever the words run
out, the panel is dark.
"""

import math
from typing import NamedTuple

from ..buses.wiring import Wiring
from .assembler import MAX_DELAY_CLOCKS, assemble

CLOCK_HZ = 200_000_000
CE0_PIN = 8
SIN_PIN = 10
SCLK_PIN = 11
WORD_BYTES = 4

WAIT = 0b00 << 30
PULSE = 0b01 << 30
PINS = 0b10 << 30
SHIFT = 0b11 << 30

# The side-set is 0b(SCLK)(SIN). Words are pulled by themselves, and leave high bit first.
_SOURCE = """
next:
    out x, 1            side 0b00           ; an empty FIFO holds it here
    jmp !x timed        side 0b00
    out x, 1            side 0b00
    jmp !x pins         side 0b00

    out y, 30           side 0b00           ; SHIFT: y is the number of bits
    {skip_padding}      side 0b00           ; the data ends with its last word
    jmp zero            side 0b00           ; one more 0 goes first, and falls off the chain's end
after_one:
    out x, 1            side 0b11           ; SIN holds while SCLK is high
    jmp !x zero         side 0b11
one:
    nop                 side 0b01 [{low}]   ; SIN changes as SCLK falls
    jmp y-- after_one   side 0b11 [{high}]  ; the chips take the bit
    jmp next            side 0b11 [1]
after_zero:
    out x, 1            side 0b10
    jmp x-- one         side 0b10
zero:
    nop                 side 0b00 [{low}]
    jmp y-- after_zero  side 0b10 [{high}]
    jmp next            side 0b10 [1]

pins:
    out pins, 30        side 0b00 [3]       ; PINS: long enough for a pulse on LAT
    jmp next            side 0b00

timed:
    out x, 1            side 0b00
    out y, 30           side 0b00
    jmp !x count        side 0b00           ; WAIT leaves BLANK alone
    set pins, {lit}     side 0b00           ; PULSE
count:
    jmp y-- count       side 0b00
    set pins, {dark}    side 0b00           ; it wraps to the top
"""

# The clocks that each command takes, counted in the source above.
PINS_CLOCKS = 9
LEAST_WAIT_CLOCKS = 7
LEAST_PULSE_CLOCKS = 2
PULSE_DARK_CLOCKS = 6  # beside those that it is lit for
_SHIFT_START_CLOCKS = 7
_LEAST_BIT_CLOCKS = 6
_MOST_BIT_CLOCKS = 2 * (MAX_DELAY_CLOCKS + 1)


class Machine(NamedTuple):
    """The state machine, as it is set up for one board."""

    wiring: Wiring
    divider: int  # of the PIO's clock
    bit_clocks: int  # of one period of SCLK

    @classmethod
    def of(cls, wiring: Wiring) -> "Machine":
        """Choose the fastest SCLK within the limit. The divider is whole, so nothing jitters."""
        undivided_clocks = max(_LEAST_BIT_CLOCKS, CLOCK_HZ / wiring.speed_hz)
        divider = math.ceil(undivided_clocks / _MOST_BIT_CLOCKS)
        return cls(wiring, divider, math.ceil(undivided_clocks / divider))

    @property
    def clock_ns(self) -> float:
        return 1e9 * self.divider / CLOCK_HZ

    def clocks(self, least_ns: float) -> int:
        return math.ceil(least_ns / self.clock_ns)

    @property
    def data_words(self) -> int:
        return math.ceil(self.wiring.chain_bytes / WORD_BYTES)

    @property
    def padding_bytes(self) -> int:
        return self.data_words * WORD_BYTES - self.wiring.chain_bytes

    @property
    def shift_word(self) -> int:
        return SHIFT | 8 * self.wiring.chain_bytes

    @property
    def shift_clocks(self) -> int:
        return _SHIFT_START_CLOCKS + (8 * self.wiring.chain_bytes + 1) * self.bit_clocks

    def latch_levels(self, is_high: bool) -> dict[int, bool]:
        if self.wiring.latch_pin is None:
            return {CE0_PIN: is_high}
        return self.wiring.latch_levels(is_high)

    @property
    def dark_levels(self) -> dict[int, bool]:
        """Every pin that the machine drives, BLANK first, at the level that it rests at."""
        data = {SIN_PIN: False, SCLK_PIN: False}
        return self.wiring.dark_levels | self.latch_levels(False) | data

    @property
    def out_pins(self) -> range:
        """The pins that PINS writes. They are one range, in which others may lie."""
        return range(min(self.dark_levels), max(self.dark_levels) + 1)

    def pins_word(self, levels: dict[int, bool]) -> int:
        """Return the command that sets these pins, and the others to their dark levels."""
        return PINS | high_bits(self.dark_levels | levels) >> self.out_pins.start

    def instructions(self) -> list[int]:
        (lit,) = self.wiring.blank_levels(is_lit=True).values()
        low_clocks = math.ceil(self.bit_clocks / 2)
        high_clocks = self.bit_clocks - low_clocks
        source = _SOURCE.format(
            skip_padding=f"out null, {8 * self.padding_bytes}" if self.padding_bytes else "nop",
            low=low_clocks - 1,
            high=high_clocks - 3,  # three instructions run while SCLK is high
            lit=int(lit),
            dark=int(not lit),
        )
        return assemble(source)

    def dark_words(self) -> list[int]:
        """Return the commands that select no row and latch zeros."""
        shift = self.shift_words(self.wiring.dark_bytes)
        # Latching wipes a TLC59281's register. It is filled again, in case LAT rises later.
        return [*shift, *self.latch_words({}), WAIT, *shift]

    def shift_words(self, chain_data: bytes) -> list[int]:
        data = bytes(self.padding_bytes) + chain_data
        starts = range(0, len(data), WORD_BYTES)
        return [self.shift_word, *(int.from_bytes(data[at : at + WORD_BYTES]) for at in starts)]

    def latch_words(self, row_levels: dict[int, bool]) -> list[int]:
        return [self.pins_word(row_levels | self.latch_levels(True)), self.pins_word(row_levels)]

    def flash_words(self, flash_ns: int) -> list[int]:
        """Return the commands that switch the first row's outputs on and off in the dark."""
        selection = self.wiring.row_selection(0) or [{}]
        wait = WAIT | self.clocks(flash_ns)
        words = [word for levels in selection for word in (self.pins_word(levels), wait)]
        # Behind an inverter that we do not know of, a shared wire opens the latch at its lit level.
        latch = [PULSE | 10] if self.wiring.is_latch_on_blank else self.latch_words(selection[-1])
        for data in (self.wiring.first_row_on_bytes, self.wiring.dark_bytes):
            words += [*self.shift_words(data), *latch, wait]
        return words


def high_bits(levels: dict[int, bool]) -> int:
    return sum(1 << pin for pin, is_high in levels.items() if is_high)
