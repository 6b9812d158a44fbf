"""One program at a time on a bus. The kernel lets any number open it."""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...config.errors import Busy
from .device_faults import device_fault
from .wiring import Wiring

# The loop of a daemon that was killed needs a moment to go dark and let go.
_PATIENCE_S = 0.5


@contextmanager
def lock_bus(wiring: Wiring) -> Iterator[int]:
    """Yields the file descriptor that holds the lock."""
    try:
        descriptor = os.open(wiring.device, os.O_RDWR | os.O_NONBLOCK)
    except OSError as error:
        raise device_fault(wiring, error) from None
    try:
        give_up_s = time.monotonic() + _PATIENCE_S
        while not _took(descriptor):
            if time.monotonic() > give_up_s:
                raise Busy(
                    f"Another tlcmatrix is driving {wiring.device}. Stop it first, for instance "
                    "with `sudo systemctl stop tlcmatrix`."
                )
            time.sleep(0.02)
        yield descriptor
    finally:
        os.close(descriptor)


def holds_lock(descriptor: int, device: str) -> bool:
    """Whether the path still leads to the device that was locked."""
    try:
        return os.path.samestat(os.fstat(descriptor), Path(device).stat())
    except OSError:
        return False


def _took(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
