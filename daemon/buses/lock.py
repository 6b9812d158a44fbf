"""One program at a time on a bus. The kernel lets any number open it."""

import fcntl
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...config.errors import Busy
from .spi import spi_fault

# The loop of a daemon that was killed needs a moment to go dark and let go.
_PATIENCE_S = 0.5


@contextmanager
def lock_bus(spi: str) -> Iterator[int]:
    """Yields the file descriptor that holds the lock."""
    try:
        descriptor = os.open(spi, os.O_RDWR | os.O_NONBLOCK)
    except OSError as error:
        raise spi_fault(spi, error) from None
    try:
        give_up_s = time.monotonic() + _PATIENCE_S
        while not _took(descriptor):
            if time.monotonic() > give_up_s:
                raise Busy(
                    f"Another tlcmatrix is driving {spi}. Stop it first, for instance with "
                    "`sudo systemctl stop tlcmatrix`."
                )
            time.sleep(0.02)
        yield descriptor
    finally:
        os.close(descriptor)


def holds_lock(descriptor: int, spi: str) -> bool:
    """Whether the path still leads to the device that was locked."""
    try:
        return os.path.samestat(os.fstat(descriptor), Path(spi).stat())
    except OSError:
        return False


def _took(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
