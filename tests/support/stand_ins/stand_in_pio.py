"""Stands in for the kernel's rp1-pio device. It refuses a call of a wrong size, or out of order."""

import ctypes
import errno
import os
import struct
import time

MACHINE, OFFSET = 2, 3
# By number: the call's name, its fields, and the calls that must have come before it.
_CALLS = {
    20: ("claim", "H", ()),
    0: ("config_xfer", "4H", ("claim",)),
    43: ("set_dmactrl", "HBxI", ("config_xfer",)),
    11: ("add_program", "34H", ()),
    30: ("init", "2H4I", ("claim", "add_program")),
    35: ("set_pins", "2H2I", ("init",)),
    36: ("set_pindirs", "2H2I", ("set_pins",)),
    51: ("set_function", "2H", ("set_pindirs",)),
    37: ("set_enabled", "HBx", ("set_function",)),
    1: ("xfer", "4HP", ("set_dmactrl", "set_enabled")),
}
_made, _seen_buffers = {}, set()


def _refuse(number):
    raise OSError(number, os.strerror(number))


def ioctl(code, argument, folder, record):
    name, fields, earlier = _CALLS.get(code & 0xFF) or _refuse(errno.EOPNOTSUPP)
    if name == "claim":
        _made.clear()
        if (folder / "pio-is-full").exists():
            _refuse(errno.EBUSY)
    is_in_order = all(each in _made for each in earlier)
    if code >> 16 != 0x4000 | struct.calcsize(fields) or len(argument) < 4 or not is_in_order:
        _refuse(errno.EINVAL)
    values = _made[name] = struct.unpack_from(fields, argument)
    if name != "xfer":
        record("pio", name, values)
        return {"claim": MACHINE, "add_program": OFFSET}.get(name, 0)
    machine, _, size, _, address = values
    if machine != MACHINE or size % 4 or size > min(65_532, _made["config_xfer"][2]):
        _refuse(errno.EINVAL)
    while (folder / "dma-hangs").exists():
        time.sleep(0.01)
    data = ctypes.string_at(address, size)
    # A buffer is written out once, since the same ones come hundreds of times a second.
    record("pio", name, [hash(data), None if data in _seen_buffers else data.hex()])
    _seen_buffers.add(data)
    time.sleep(0.005)
    return 0
