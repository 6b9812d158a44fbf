"""A PL011 whose transmit pin is BLANK. It idles high, which is dark."""

import fcntl
import os
import struct
import termios

from ...config.errors import UserError
from .bus import BAUDS, uart_fault
from .uart_port import check_port

# The start of struct serial_struct, from linux/serial.h, and its type for ARM's PL011.
_SERIAL = struct.Struct("=i24xi")
_SERIAL_BYTES = 128
_PL011 = 32
_EMPTY = struct.pack("=I", 1)  # TIOCSER_TEMT


class Uart:
    def __init__(self, path: str) -> None:
        check_port(path)
        self._path = path
        self._line_status = bytearray(len(_EMPTY))
        try:
            self._descriptor = os.open(path, os.O_WRONLY | os.O_NOCTTY | os.O_NONBLOCK)
        except OSError as error:
            raise UserError(
                f"{path} cannot be opened: {error.strerror}. Stop any other program that uses it."
            ) from None
        try:
            self._take()
        except BaseException:
            os.close(self._descriptor)
            raise

    def _take(self) -> None:
        try:
            serial = fcntl.ioctl(self._descriptor, termios.TIOCGSERIAL, bytes(_SERIAL_BYTES))
            kind, self._top_baud = _SERIAL.unpack_from(serial)
        except OSError:
            kind = None
        if kind != _PL011:
            raise UserError(
                f"{self._path} is not a PL011, the only UART whose clock is fixed. Set bus.uart "
                "to a /dev/ttyAMA port."
            )
        if self._top_baud < min(BAUDS):
            raise UserError(
                f"{self._path} reaches only {self._top_baud:,} baud. Remove init_uart_clock from "
                "/boot/firmware/config.txt, and reboot."
            )
        self.set_baud(min(BAUDS))
        # Whatever else wrote to the port would light the panel.
        fcntl.ioctl(self._descriptor, termios.TIOCEXCL)
        # A write is then never cut short.
        os.set_blocking(self._descriptor, True)

    def set_baud(self, baud: int) -> float:
        # The kernel lowers a rate that is too high, and does not say so.
        baud = max(each for each in BAUDS if each <= min(baud, self._top_baud))
        speed = getattr(termios, f"B{baud}")
        try:
            characters = termios.tcgetattr(self._descriptor)[-1]
            # Raw 8N1: no echo, and no flow control.
            raw = [0, 0, termios.CS8 | termios.CLOCAL | termios.CREAD, 0, speed, speed, characters]
            termios.tcsetattr(self._descriptor, termios.TCSANOW, raw)
        except termios.error as error:
            raise uart_fault(self._path, error.args[-1]) from None
        # The PL011 divides its clock in 64ths.
        return float(round(64 * self._top_baud / baud) / 64 * 1e9 / self._top_baud)

    def write(self, data: bytes, /) -> None:
        try:
            os.write(self._descriptor, data)
        except OSError as error:
            raise uart_fault(self._path, error.strerror) from None

    def is_empty(self) -> bool:
        # tcdrain sleeps for whole ticks of the kernel.
        try:
            fcntl.ioctl(self._descriptor, termios.TIOCSERGETLSR, self._line_status)
        except OSError as error:
            raise uart_fault(self._path, error.strerror) from None
        return self._line_status == _EMPTY

    def close(self) -> None:
        os.close(self._descriptor)
