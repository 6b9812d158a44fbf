"""One run of the decoder's process, as the daemon sees it."""

import logging
import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from io import SEEK_END
from typing import BinaryIO, NamedTuple, NoReturn

import numpy as np

from ...config.errors import TooLarge, UserError
from ...config.tables.daemon import ImageSettings
from ...frames.images.job import Frame, Job
from .wire import MAX_TEXT_BYTES, OUT_OF_MEMORY_STATUS, REPLY, REQUEST, Kind

log = logging.getLogger(__name__)

_MODULE = "tlcmatrix.daemon.decoder.process"
_START_TIMEOUT_S = 120
_PIECE_BYTES = 1 << 18
# What a 25-megapixel PNG takes with its file, and what a Pi Zero 2 can spare.
_LEAST_DEFAULT_MB = 140
_MOST_DEFAULT_MB = 1000
# The rest of the environment may hold a token.
_PASSED_ON = ("HOME", "LD_LIBRARY_PATH", "PYTHONHOME", "PYTHONPATH", "PYTHONUSERBASE")
_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "NUMPY_MADVISE_HUGEPAGE": "0",
    # glibc would reserve 64 MB for each thread, and keep the blocks that it has seen freed.
    "MALLOC_ARENA_MAX": "1",
    "MALLOC_MMAP_THRESHOLD_": str(2 << 20),
    "MALLOC_TRIM_THRESHOLD_": str(8 << 20),
}
# What Rust and C++ print before they abort.
_OUT_OF_MEMORY_WORDS = ("memory allocation of", "bad_alloc")


class Caps(NamedTuple):
    memory_mb: int
    timeout_s: float

    @classmethod
    def of(cls, settings: ImageSettings) -> "Caps":
        machine_bytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        return cls(settings.memory_mb or default_memory_mb(machine_bytes), settings.timeout_s)


def default_memory_mb(machine_bytes: int) -> int:
    return min(max(machine_bytes // 4_000_000, _LEAST_DEFAULT_MB), _MOST_DEFAULT_MB)


class Child:
    def __init__(self, caps: Caps) -> None:
        self.caps = caps
        self.is_between_jobs = False
        self._link, theirs = socket.socketpair()
        self._stderr, their_stderr = socket.socketpair()
        with theirs, their_stderr:
            self._stderr.setblocking(False)
            their_stderr.setblocking(False)
            self._process = subprocess.Popen(
                [
                    sys.executable,
                    "-P",
                    "-m",
                    _MODULE,
                    f"{caps.memory_mb}000000",
                    f"{caps.timeout_s}",
                ],
                stdin=theirs.fileno(),
                stdout=theirs.fileno(),
                stderr=their_stderr.fileno(),
                cwd="/",
                env={key: os.environ[key] for key in _PASSED_ON if key in os.environ}
                | _ENVIRONMENT,
            )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        """End the process at once. Any thread may call it."""
        self._process.kill()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        self._link.close()
        self._stderr.close()

    def frames(self, file: BinaryIO, job: Job) -> Iterator[Frame]:
        try:
            if not self.is_between_jobs:
                self._await_start()
            self.is_between_jobs = False
            self._send(file, job)
            yield from self._replies(job)
        except TimeoutError:
            raise TooLarge(
                f"The image takes longer to decode than the cap of {self.caps.timeout_s:g} s. "
                "Scale it down or shorten it, or raise images.timeout_s in the settings."
            ) from None
        except (OSError, EOFError):
            self._explain_end()

    def _await_start(self) -> None:
        self._deadline_s = time.monotonic() + _START_TIMEOUT_S
        *_, size_bytes = REPLY.unpack(self._read(REPLY.size))
        if reason := self._text(size_bytes):
            _warn_once(reason)

    def _send(self, file: BinaryIO, job: Job) -> None:
        self._printed()
        self._deadline_s = time.monotonic() + self.caps.timeout_s
        self._link.settimeout(self.caps.timeout_s)
        with file:
            size_bytes = file.seek(0, SEEK_END)
            self._link.sendall(
                REQUEST.pack(job.width, job.height, job.fit.encode(), job.invert, size_bytes)
            )
            file.seek(0)
            while piece := file.read(_PIECE_BYTES):
                self._link.sendall(piece)

    def _replies(self, job: Job) -> Iterator[Frame]:
        has_frames = False
        while True:
            kind, delay_ms, width, height, size_bytes = REPLY.unpack(self._read(REPLY.size))
            if kind != Kind.FRAME or not (width and height):
                break
            pixels = np.frombuffer(self._read(job.width * job.height * 4), np.uint8)
            has_frames = True
            yield Frame(pixels.reshape(job.height, job.width, 4), delay_ms, (width, height))
        if kind not in (Kind.REFUSED, Kind.TOO_LARGE) and not (kind == Kind.END and has_frames):
            raise EOFError
        cause = self._text(size_bytes)
        self.is_between_jobs = True
        if kind != Kind.END:
            raise (TooLarge if kind == Kind.TOO_LARGE else UserError)(cause)

    def _read(self, size_bytes: int) -> bytes:
        data = bytearray()
        while len(data) < size_bytes:
            if (left_s := self._deadline_s - time.monotonic()) <= 0:
                raise TimeoutError
            self._link.settimeout(left_s)
            if not (piece := self._link.recv(min(size_bytes - len(data), _PIECE_BYTES))):
                raise EOFError
            data += piece
        return bytes(data)

    def _text(self, size_bytes: int) -> str:
        if size_bytes > MAX_TEXT_BYTES:
            raise EOFError
        return self._read(size_bytes).decode(errors="replace")

    def _printed(self) -> str:
        """What it has written to standard error since the last look."""
        with suppress(OSError):
            return self._stderr.recv(1 << 18).decode(errors="replace")
        return ""

    def _explain_end(self) -> NoReturn:
        self._process.kill()
        status = self._process.wait()
        printed = self._printed()
        if status == OUT_OF_MEMORY_STATUS or any(w in printed for w in _OUT_OF_MEMORY_WORDS):
            raise TooLarge(
                f"The image needs more memory to decode than the cap of {self.caps.memory_mb} MB. "
                "Scale it down, or raise images.memory_mb in the settings."
            ) from None
        log.warning("The image decoder ended with status %d: %r", status, printed[-300:])
        raise UserError(
            "The image decoder crashed on this file, and the display is as it was. Save the file "
            "again, or convert it to PNG."
        ) from None


@cache
def _warn_once(reason: str) -> None:
    log.warning(
        "The image decoder is only partly confined, since %s. It has its caps, and can open no "
        "file or socket.",
        reason,
    )
