"""A prepared write to claimed pins. Any process that has the descriptor can make it."""

import fcntl
import struct
from functools import partial
from typing import NamedTuple

from .bus import Action

# GPIO_V2_LINE_SET_VALUES_IOCTL, from linux/gpio.h. It takes the levels, then the mask.
_SET_VALUES = 0xC010B40F


class PinHandle(NamedTuple):
    descriptor: int
    high: int  # a bit for each line of the request
    mask: int

    def writer(self) -> Action:
        # gpiod's set_values takes several times as long as the ioctl with a prepared argument.
        # It is a bytearray because `fcntl.ioctl` tries that type first, and `bytes` only after
        # it has raised and caught an error, which doubles the cost of the call.
        values = bytearray(struct.pack("=QQ", self.high, self.mask))
        return partial(fcntl.ioctl, self.descriptor, _SET_VALUES, values)
