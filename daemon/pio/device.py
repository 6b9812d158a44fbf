"""The kernel's rp1-pio device, with our program running on one of its state machines."""

import ctypes
import errno
import fcntl
import os
import signal
import struct
import time
from array import array
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING, NamedTuple

from ...config.errors import UserError
from ..buses.wiring import Wiring
from .assembler import SIDE_SET_PINS
from .layout import MAX_BUFFER_BYTES, Layout
from .program import CE0_PIN, SCLK_PIN, SIN_PIN, WORD_BYTES, Machine, high_bits

if TYPE_CHECKING:
    from ..buses.gpiod_pins import GpiodPins


class _Call(NamedTuple):
    number: int
    fields: str


# From the kernel's rp1_pio_if.h.
_CONFIG_XFER = _Call(0, "4H")
_XFER_DATA = _Call(1, "4HP")
_ADD_PROGRAM = _Call(11, "34H")
_CLAIM = _Call(20, "H")
_INIT = _Call(30, "2H4I")
_SET_PINS = _Call(35, "2H2I")
_SET_PINDIRS = _Call(36, "2H2I")
_SET_ENABLED = _Call(37, "HBx")
_SET_DMACTRL = _Call(43, "HBxI")
_SET_FUNCTION = _Call(51, "2H")

_ANYWHERE = 0xFFFF
_MOST_INSTRUCTIONS = 32
# Ask for a burst of 8 words as soon as the joined FIFO of 16 has room for one.
_DMA_CONTROL = 0x80000100 + 8
_JOIN_FIFOS = 1 << 30
_AUTOPULL = 1 << 17
_PIO_FUNCTION = 7
_DMA_PATIENCE_S = 0.15
# What the pins do for SPI. Linux drives chip select as a plain GPIO.
_SPI_FUNCTIONS = {CE0_PIN: 5, SIN_PIN: 0, SCLK_PIN: 0}


class Pio:
    def __init__(self, descriptor: int, layout: Layout) -> None:
        """Load the program, and leave the pins alone."""
        self._descriptor = descriptor
        self._layout = layout
        self._dark = bytearray(array("I", layout.machine.dark_words()))
        if len(self._dark) > MAX_BUFFER_BYTES:
            raise UserError("The chain is too long for the PIO. Shorten it.")
        instructions = layout.machine.instructions()
        unused = [0] * (_MOST_INSTRUCTIONS - len(instructions))
        with _blaming_other_programs():
            self._number = self._call(_CLAIM, 0)
            buffer_bytes = max(layout.buffer_bytes, len(self._dark))
            self._call(_CONFIG_XFER, self._number, 0, buffer_bytes, layout.queued_buffers)
            self._call(_SET_DMACTRL, self._number, 1, _DMA_CONTROL)
            start = self._call(_ADD_PROGRAM, len(instructions), _ANYWHERE, *instructions, *unused)
        end = start + len(instructions) - 1
        self._call(_INIT, self._number, start, *registers(layout.machine, start, end))

    def take_pins(self) -> None:
        """Hand the pins to the machine at their dark levels, and start it."""
        levels = self._layout.machine.dark_levels
        mask = sum(1 << pin for pin in levels)
        self._call(_SET_PINS, self._number, 0, high_bits(levels), mask)
        self._call(_SET_PINDIRS, self._number, 0, mask, mask)
        for pin in levels:
            self._call(_SET_FUNCTION, pin, _PIO_FUNCTION)
        self._call(_SET_ENABLED, 1 << self._number, 1)

    def give_pins_to_spi(self) -> None:
        for pin in self._layout.machine.dark_levels.keys() & _SPI_FUNCTIONS.keys():
            self._call(_SET_FUNCTION, pin, _SPI_FUNCTIONS[pin])

    def send(self, words: bytearray, start_bytes: int, size_bytes: int) -> None:
        """Queue one buffer. It returns once there was room, or on older kernels once it is played.

        A signal may drop it, which adds darkness. The kernel never drops a part of one buffer.
        """
        address = ctypes.addressof(ctypes.c_char.from_buffer(words, start_bytes))
        with suppress(InterruptedError):
            self._call(_XFER_DATA, self._number, 0, size_bytes, 0, address)

    def send_dark(self) -> None:
        """Queue the commands that select no row and latch zeros."""
        self.send(self._dark, 0, len(self._dark))

    def finish_dark(self) -> None:
        """Latch zeros, and wait until the machine has done that."""
        layout = self._layout
        with dma_deadline(layout):
            self.send_dark()
        dark_s = 2 * layout.machine.shift_clocks * layout.machine.clock_ns / 1e9
        time.sleep((layout.queued_buffers + 1) * layout.buffer_s + dark_s)

    def _call(self, call: _Call, *values: int) -> int:
        argument = struct.pack(call.fields, *values)
        code = 0x40006600 | len(argument) << 16 | call.number
        # The kernel copies back as many bytes as its result, which can be more than it was given.
        padded = bytearray(argument.ljust(WORD_BYTES, b"\0"))
        return int(fcntl.ioctl(self._descriptor, code, padded))


def registers(machine: Machine, start: int, end: int) -> tuple[int, int, int, int]:
    """Return CLKDIV, EXECCTRL, SHIFTCTRL and PINCTRL for a program at these addresses."""
    (blank_pin,) = machine.wiring.blank_levels(is_lit=False)
    side_set = SIDE_SET_PINS << 29 | SIN_PIN << 10
    set_pins = 1 << 26 | blank_pin << 5
    out_pins = len(machine.out_pins) << 20 | machine.out_pins.start
    wrap = end << 12 | start << 7
    return machine.divider << 16, wrap, _JOIN_FIFOS | _AUTOPULL, side_set | set_pins | out_pins


@contextmanager
def _blaming_other_programs() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOTTY, errno.EOPNOTSUPP):
            raise
        raise UserError(
            f"The PIO has no room for our program: {error.strerror}. Stop other programs that use "
            "it, and remove overlays such as ws2812-pio and pwm-pio."
        ) from None


def _time_out(*_: object) -> None:
    raise OSError(errno.ETIMEDOUT, os.strerror(errno.ETIMEDOUT))


@contextmanager
def dma_deadline(layout: Layout, working_s: float = 0.0) -> Iterator[None]:
    """Raise `TimeoutError` in a block whose DMA hangs. Newer kernels would wait for ever.

    It takes a signal to end the kernel's call, so it works only in a process's main thread.
    """
    before = signal.signal(signal.SIGALRM, _time_out)
    signal.setitimer(signal.ITIMER_REAL, working_s + _DMA_PATIENCE_S + 2 * layout.buffer_s)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


def hold_pins(wiring: Wiring) -> "GpiodPins":
    """Claim the pins as GPIO outputs at their dark levels, which also takes them from the PIO.

    A machine that is stopped keeps its pins, and may stop in a pulse. But Linux makes a held line
    an input when its process dies, and the pull resistor then darkens the panel.
    """
    from ..buses.gpiod_pins import GpiodPins

    return GpiodPins(wiring.gpiochip, wiring.dark_levels)


@contextmanager
def open_pio(layout: Layout) -> Iterator[Pio]:
    """Yield a PIO whose panel is dark. However the block ends, it is dark again and SPI works."""
    wiring = layout.wiring
    with ExitStack() as opened:
        pins = hold_pins(wiring)
        opened.callback(pins.close)
        descriptor = os.open(wiring.device, os.O_RDWR)
        opened.callback(os.close, descriptor)
        pio = Pio(descriptor, layout)
        opened.callback(pio.give_pins_to_spi)
        opened.callback(pins.take_back, wiring.dark_levels)
        pio.take_pins()
        has_hung = False
        try:
            yield pio
        except TimeoutError:
            has_hung = True
            raise
        finally:
            if not has_hung:
                pio.finish_dark()
