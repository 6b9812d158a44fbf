"""With the chain's last output wired to MISO: how long the chain is, and how fast it can go.

Nothing here lowers BLANK. Each test is one message, since a latch wipes a TLC59281's register,
and ends in zeros, since chip select may latch it.
"""

import random

from ...config.chips.datasheets import MAX_SCLK_HZ
from ...config.errors import UserError
from ...daemon.buses.bus import Bus
from ...daemon.buses.spi import message_limit_bytes

SLOW_HZ = 250_000
_SPEEDS_HZ = (*(mhz * 1_000_000 for mhz in (1, 2, 4, 6, 8, 10, 12, 16, 20, 25, 30)), MAX_SCLK_HZ)
_SPIDEV_MAX_BYTES = 4096  # what the spidev package will exchange in one call
_MARK_BYTES = 16
_MESSAGES_PER_SPEED = 8


def _message_bytes() -> int:
    return min(message_limit_bytes(), _SPIDEV_MAX_BYTES)


def _bits(data: bytes) -> str:
    return "".join(f"{byte:08b}" for byte in data)


def chain_length_bytes(bus: Bus) -> int:
    """How long a mark takes to come out of the far end."""
    mark = random.Random("mark").randbytes(_MARK_BYTES)
    size = _message_bytes()
    delay_bits = _bits(bus.exchange(mark.ljust(size, b"\0"), SLOW_HZ)).find(_bits(mark))
    if delay_bits < 0:
        raise UserError(
            "Nothing that was sent came back. Wire the last SOUT to MISO, and check VCC, ground, "
            f"SCLK and each SOUT to the next SIN. Up to {(size - _MARK_BYTES) // 2} chips are seen."
        )
    if delay_bits == 0:
        raise UserError("MISO is wired to MOSI, with no chip between. Wire it to the last SOUT.")
    if delay_bits % 8:
        raise UserError(
            f"The data came back after {delay_bits} clocks, which is no whole number of chips. "
            "SCLK may be ringing: shorten it, or put 33 to 100 Ω in series at the Pi."
        )
    return delay_bits // 8


def fastest_clean_hz(bus: Bus, length_bytes: int, also_hz: int) -> int:
    """The last speed before the first that loses a bit; 0 if even the slowest does."""
    noise = random.Random("noise")
    clean_hz = 0
    for speed_hz in sorted({SLOW_HZ, also_hz, *_SPEEDS_HZ}):
        # A slow speed gets less data, so that none takes long.
        size = min(_message_bytes() - length_bytes, max(_MARK_BYTES, speed_hz // 2000))
        for _ in range(_MESSAGES_PER_SPEED):
            data = noise.randbytes(size)
            if bus.exchange(data + bytes(length_bytes), speed_hz)[length_bytes:] != data:
                return clean_hz
        clean_hz = speed_hz
    return clean_hz
