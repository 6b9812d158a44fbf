"""Stands in for the kernel's SPI, GPIO and UART devices, in every process that has it on its path.

It answers the calls that the `pi` bus makes, and appends what they do to the pins to a journal.
"""

import ctypes
import errno
import fcntl
import json
import os
import struct
import sys
import termios
import time
import types
from pathlib import Path

import gpiod
import stand_in_pio

FOLDER = Path(os.environ["STAND_IN_FOLDER"])
_journal = os.open(FOLDER / "journal", os.O_WRONLY | os.O_APPEND | os.O_CREAT)
_requests, _spi_descriptors = {}, set()
_real_ioctl, _real_write = fcntl.ioctl, os.write
_SET_VALUES = 0xC010B40F
_BAUDS = {getattr(termios, f"B{baud}"): baud for baud in (500_000, 1_000_000, 3_000_000)}
_uart = types.SimpleNamespace(descriptor=None, empty_at_ns=0)


def _record(*event):
    _real_write(_journal, json.dumps([time.monotonic_ns(), os.getpid(), *event]).encode() + b"\n")


def _refuse(number):
    raise OSError(number, os.strerror(number))


def _send(data, speed_hz, keep_selected):
    if (FOLDER / "spi-fails").exists():
        _refuse(int((FOLDER / "spi-fails").read_text() or errno.EIO))
    while keep_selected and (FOLDER / "spi-hangs").exists():
        time.sleep(0.01)
    _record("spi", data.hex(), speed_hz, keep_selected)


class SpiDev:
    descriptor = None

    def open_path(self, path):
        self.descriptor = os.open(path, os.O_RDWR)
        _spi_descriptors.add(self.descriptor)

    def fileno(self):
        return self.descriptor

    def xfer2(self, values, speed_hz):
        """Nothing is wired to MISO."""
        _send(bytes(values), speed_hz, False)
        return [0] * len(values)

    def close(self):
        if self.descriptor is not None:
            _spi_descriptors.discard(self.descriptor)
            os.close(self.descriptor)


class Chip:
    """A file whose first line is the chip's label, and whose others are `pin holder`."""

    def __init__(self, path):
        self.label, *lines = Path(path).read_text().splitlines()
        self.holders = {int(pin): name for pin, name in map(str.split, lines)}

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def get_info(self):
        return types.SimpleNamespace(label=self.label, num_lines=54)

    def get_line_info(self, pin):
        holder = self.holders.get(pin)
        return types.SimpleNamespace(offset=pin, used=bool(holder), consumer=holder)


class Request:
    def __init__(self, path, consumer, config):
        if Chip(path).holders.keys() & config.keys():
            _refuse(errno.EBUSY)
        self.offsets, self.fd = list(config), os.open(path, os.O_RDONLY)
        try:
            # The kernel gives a line to one process at a time, and frees it when that ends.
            fcntl.flock(self.fd, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            os.close(self.fd)
            _refuse(errno.EBUSY)
        _requests[self.fd] = self
        # For a process that is lent the descriptor.
        (FOLDER / "lines").write_text(json.dumps(self.offsets))
        _record("pins", [[pin, bool(line.output_value.value)] for pin, line in config.items()])

    def get_value(self, pin):
        return gpiod.line.Value(int(not (FOLDER / f"low-{pin}").exists()))

    def reconfigure_lines(self, config):
        _record("pins", [[pin, bool(line.output_value.value)] for pin, line in config.items()])

    def release(self):
        del _requests[self.fd]
        os.close(self.fd)


def _ioctl(descriptor, code, argument=0, *rest):
    if code == _SET_VALUES:
        own = _requests.get(descriptor)
        if own and (FOLDER / "bug").exists():
            (FOLDER / "bug").unlink()
            raise ZeroDivisionError
        levels, mask = struct.unpack("=QQ", argument)
        pins = enumerate(own.offsets if own else json.loads((FOLDER / "lines").read_text()))
        return _record("pins", [[pin, bool(levels >> i & 1)] for i, pin in pins if mask >> i & 1])
    if code >> 8 & 0xFF == 0x66:
        return stand_in_pio.ioctl(code, argument, FOLDER, _record)
    if descriptor in _spi_descriptors:
        address, _, size, speed_hz, _, _, keep_selected = struct.unpack_from("=QQIIHBB", argument)
        return _send(ctypes.string_at(address, size) if size else b"", speed_hz, keep_selected)
    if code == termios.TIOCGSERIAL and os.isatty(descriptor):
        _uart.descriptor = descriptor
        return struct.pack("=i24xi", 32, 3_000_000)
    if code == termios.TIOCSERGETLSR:
        is_stuck = (FOLDER / "uart-stops").exists()
        argument[:] = struct.pack("=I", time.monotonic_ns() > _uart.empty_at_ns and not is_stuck)
        return 0
    if code == termios.TIOCEXCL:
        return _record("exclusive")  # a pseudo-terminal would keep it after the close
    return _real_ioctl(descriptor, code, argument, *rest)


def _write(descriptor, data):
    """The UART is a pseudo-terminal, which keeps its settings."""
    if descriptor != _uart.descriptor or not os.isatty(descriptor):
        return _real_write(descriptor, data)
    bit_ns = 1e9 / _BAUDS[termios.tcgetattr(descriptor)[5]]
    _record("uart", data.hex(), bit_ns)
    _uart.empty_at_ns = time.monotonic_ns() + 10 * len(data) * bit_ns
    return len(data)


fcntl.ioctl, os.write = _ioctl, _write
gpiod.Chip, gpiod.request_lines = Chip, Request
sys.modules["spidev"] = types.SimpleNamespace(SpiDev=SpiDev)
