"""Lets large bodies wait in files with no name, so that they take no memory meanwhile."""

import io
import tempfile
from contextlib import suppress
from typing import BinaryIO

# The kernel writes such a file to the SD card only if it lasts half a minute or memory is short.
IN_MEMORY_BYTES = 2 << 20
# /tmp may itself be memory.
_FOLDER = "/var/tmp"


def spooled(data: bytes) -> BinaryIO:
    """Put data in a file. Where none can be made, as on a read-only system, it stays in memory."""
    with suppress(OSError):
        return appended(tempfile.TemporaryFile(buffering=0, dir=_FOLDER), data)
    return appended(io.BytesIO(), data)


def appended(body: BinaryIO, data: bytes) -> BinaryIO:
    """Add data to a body. A full disk moves the body back into memory."""
    size_bytes = body.tell()
    with suppress(OSError):
        if body.write(data) == len(data):
            return body
    in_memory = io.BytesIO(taken(body))
    in_memory.seek(size_bytes)
    in_memory.write(data)
    return in_memory


def taken(body: BinaryIO) -> bytes:
    """Read and close a body. Its bytes are freed as soon as the caller lets go of them."""
    with body:
        body.seek(0)
        return body.read()
