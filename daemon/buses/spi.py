"""The SPI device, through spidev."""

import ctypes
import errno
import fcntl
import re
import struct
from functools import partial
from pathlib import Path

from ...config.errors import UserError
from .bus import Action
from .device_faults import spi_fault

_BUFSIZ = Path("/sys/module/spidev/parameters/bufsiz")
_DEFAULT_BUFSIZ = 4096
# struct spi_ioc_transfer, and SPI_IOC_MESSAGE(1), from linux/spi/spidev.h.
_TRANSFER = struct.Struct("=QQIIHBB4x")
_ONE_MESSAGE = 0x40206B00


def message_limit_bytes() -> int:
    try:
        return int(_BUFSIZ.read_text())
    except (OSError, ValueError):
        return _DEFAULT_BUFSIZ


def check_length(chain_bytes: int) -> None:
    # Chip select rises between two messages, and would latch half a chain.
    if chain_bytes > (limit := message_limit_bytes()):
        raise UserError(
            f"The chain takes {chain_bytes} bytes, but one SPI message holds {limit}. Add "
            f"spidev.bufsiz={1 << chain_bytes.bit_length()} to /boot/firmware/cmdline.txt and "
            "reboot."
        )


class Spi:
    def __init__(self, path: str, speed_hz: int) -> None:
        import spidev

        self._speed_hz = speed_hz
        self._buffers: list[memoryview] = []
        self._unread = ctypes.create_string_buffer(message_limit_bytes())
        self._device = spidev.SpiDev()
        try:
            self._open(path)
            self._device.mode = 0
            self._device.bits_per_word = 8
            self._device.max_speed_hz = speed_hz
        except OSError as error:
            self._device.close()
            raise spi_fault(path, error) from None

    def _open(self, path: str) -> None:
        if hasattr(self._device, "open_path"):
            self._device.open_path(path)
            return
        # Debian's spidev, 3.6, opens a device only by its two numbers.
        numbers = re.fullmatch(
            r"/dev/spidev([0-9]+)\.([0-9]+)", str(Path(path).resolve(strict=True))
        )
        if not numbers:
            raise OSError(errno.ENOTTY, "")
        self._device.open(int(numbers[1]), int(numbers[2]))

    def writer(self, data: memoryview, keep_selected: bool) -> Action:
        # spidev's own calls cannot keep chip select low, and they convert the data each time.
        self._buffers.append(data)  # the kernel reads it by address, so it must stay alive
        address = ctypes.addressof(ctypes.c_char.from_buffer(data)) if len(data) else 0
        # Some of the Pi 5's kernels end a transfer that receives nothing before its last bits.
        unread = ctypes.addressof(self._unread) if len(data) else 0
        transfer = _TRANSFER.pack(address, unread, len(data), self._speed_hz, 0, 8, keep_selected)
        # `fcntl.ioctl` takes a bytearray much faster than bytes.
        return partial(fcntl.ioctl, self._device.fileno(), _ONE_MESSAGE, bytearray(transfer))

    def exchange(self, data: bytes, speed_hz: int) -> bytes:
        return bytes(self._device.xfer2(list(data), speed_hz))

    def close(self) -> None:
        self._device.close()
