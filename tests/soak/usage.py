"""What a daemon's processes use. Pages that they share are counted in each."""

import os
import threading
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

_PAGE_MB = os.sysconf("SC_PAGE_SIZE") / 1e6
_SAMPLE_EVERY_S = 0.005


class Usage(NamedTuple):
    """Of the daemon and its loop together, but for the two that count the decoder in."""

    now_mb: float
    peak_mb: float
    all_now_mb: float
    all_peak_mb: float
    threads: int
    files: int


class Meter:
    """The kernel keeps each process's peak. That of their sum has to be sampled."""

    def __init__(self, daemon):
        self._ours = [Path(f"/proc/{pid}") for pid in (daemon.process.pid, daemon.loop_pid())]
        self._all_peak_mb = 0
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._sample)

    def __enter__(self):
        self._thread.start()
        return self

    def __exit__(self, *_):
        self._done.set()
        self._thread.join()

    def read(self):
        """The peaks are those since the last reading."""
        lines = [line for each in self._ours for line in (each / "status").read_text().splitlines()]

        def total(name):
            return sum(int(line.split()[1]) for line in lines if line.startswith(f"{name}:"))

        files = sum(len(list((each / "fd").iterdir())) for each in self._ours)
        now_mb, peak_mb = (total(name) * 1024e-6 for name in ("VmRSS", "VmHWM"))
        used = Usage(now_mb, peak_mb, self._all_mb(), self._all_peak_mb, total("Threads"), files)
        self._all_peak_mb = 0
        for each in self._ours:
            (each / "clear_refs").write_text("5")
        return used

    def _sample(self):
        while not self._done.wait(_SAMPLE_EVERY_S):
            self._all_peak_mb = max(self._all_peak_mb, self._all_mb())

    def _all_mb(self):
        pages = 0
        for each in (*self._ours, *self._decoders()):
            with suppress(OSError):
                pages += int((each / "statm").read_text().split()[1])
        return pages * _PAGE_MB

    def _decoders(self):
        for thread in (self._ours[0] / "task").iterdir():
            with suppress(OSError):
                for pid in (thread / "children").read_text().split():
                    if b"daemon.decoder" in Path(f"/proc/{pid}/cmdline").read_bytes():
                        yield Path(f"/proc/{pid}")
