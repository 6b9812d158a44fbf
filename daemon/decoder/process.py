"""The decoder's process. It answers jobs on standard input and output until those close."""

import ctypes
import errno
import gc
import importlib
import math
import os
import signal
import sys
import warnings
from collections.abc import Callable
from io import BytesIO

from PIL import Image

from ...config.errors import TooLarge, UserError
from ...frames.images.decode import decode
from ...frames.images.job import Job
from .confine import confine
from .wire import MAX_TEXT_BYTES, OUT_OF_MEMORY_STATUS, REPLY, REQUEST, Kind

# The daemon keeps the time. This is for a decoder whose daemon has been killed.
_GRACE_S = 5
_WORTH_COLLECTING_BYTES = 1 << 20


def main(memory_bytes: int, timeout_s: float) -> None:
    warnings.simplefilter("ignore")
    # Pillow imports these as it goes, and soon no file can be opened.
    Image.preinit()
    for name in ("PIL.ImageColor", "PIL.ImagePalette", "PIL.MpoImagePlugin", "mmap"):
        importlib.import_module(name)
    last_error = _c_errno()
    _reply(Kind.READY, confine(memory_bytes).encode())
    while header := sys.stdin.buffer.read(REQUEST.size):
        signal.alarm(math.ceil(timeout_s) + _GRACE_S)
        width, height, fit, invert, size_bytes = REQUEST.unpack(header)
        last_error.value = 0
        job = Job(width, height, fit.decode(), invert)
        _answer(size_bytes, job, lambda: last_error.value == errno.ENOMEM)
        signal.alarm(0)
        gc.collect(0 if size_bytes < _WORTH_COLLECTING_BYTES else 2)


def _answer(size_bytes: int, job: Job, ran_out: Callable[[], bool]) -> None:
    try:
        for frame in decode(BytesIO(sys.stdin.buffer.read(size_bytes)), job):
            _reply(Kind.FRAME, frame.pixels.tobytes(), frame.delay_ms, frame.file_size)
    except MemoryError:
        os._exit(OUT_OF_MEMORY_STATUS)
    except UserError as error:
        # The C libraries call a file damaged when an allocation fails.
        if ran_out():
            os._exit(OUT_OF_MEMORY_STATUS)
        kind = Kind.TOO_LARGE if isinstance(error, TooLarge) else Kind.REFUSED
        _reply(kind, str(error).encode(errors="replace")[:MAX_TEXT_BYTES])
    else:
        _reply(Kind.END)


def _reply(
    kind: Kind, body: bytes = b"", delay_ms: float = 0, file_size: tuple[int, int] = (0, 0)
) -> None:
    sys.stdout.buffer.write(REPLY.pack(kind, delay_ms, *file_size, len(body)) + body)
    sys.stdout.buffer.flush()


def _c_errno() -> ctypes.c_int:
    """The C library's own variable. ctypes' copy follows only the calls that ctypes makes."""
    locate = getattr(ctypes.CDLL(None), "__errno_location", None)
    if not locate:
        return ctypes.c_int()
    locate.restype = ctypes.c_void_p
    return ctypes.c_int.from_address(locate())


if __name__ == "__main__":
    main(int(sys.argv[1]), float(sys.argv[2]))
