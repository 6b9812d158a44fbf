"""The real-time process of the PIO. It only hands prepared buffers to the kernel."""

import gc
import os
import sys
import time
from pathlib import Path

from ..buses.wiring import Wiring
from ..loop.child import REPORT_MS, run_child
from ..loop.link import LoopEnd, Report
from ..loop.priority import set_real_time
from .device import Pio, dma_deadline, open_pio
from .layout import Layout, layout_of

# A program is its cycle's buffers one after another, or else this.
DARK_PROGRAM = b"dark"
_REPORT_S = REPORT_MS / 1000
# The rate over one report alone is uneven by a whole buffer.
_RATE_SMOOTHING = 0.25


class Feeder:
    def __init__(self, pio: Pio, layout: Layout, link: LoopEnd) -> None:
        self._pio = pio
        self._layout = layout
        self._link = link
        self._buffer_bytes = layout.buffer_bytes
        self._refresh_bytes = layout.visit_bytes * layout.wiring.scan
        self._program = bytearray(DARK_PROGRAM)
        # A new picture goes on from the same place in the cycle, so that the turns stay even.
        self._next_bytes = 0
        self._hz = 0.0
        self._stalls = 0

    def run(self) -> None:
        is_real_time = set_real_time(True)
        self._link.report(Report())
        while True:
            with dma_deadline(self._layout, _REPORT_S):
                if self._program == DARK_PROGRAM or _is_stopped(os.getppid()):
                    self._rest()
                else:
                    self._feed()
            report = Report(
                refresh_hz=self._hz,
                stalls=self._stalls,
                planes_in_turn=self._layout.planes_in_turn if self._hz else 0,
                real_time=is_real_time,
            )
            self._link.report(report)

    def _rest(self) -> None:
        """Latch zeros again, which mends a bit that noise has flipped and finds a failed DMA."""
        self._pio.send_dark()
        self._next_bytes -= self._next_bytes % self._refresh_bytes
        self._hz = 0.0
        self._take_program(wait_ms=REPORT_MS)

    def _feed(self) -> None:
        """Send buffers until a report is due, or the picture is dark."""
        queue_s = self._layout.queued_buffers * self._layout.buffer_s
        start_s = last_s = time.monotonic()
        sent_bytes = 0
        while last_s < start_s + _REPORT_S and self._program != DARK_PROGRAM:
            self._pio.send(self._program, self._next_bytes, self._buffer_bytes)
            sent_bytes += self._buffer_bytes
            self._next_bytes = (self._next_bytes + self._buffer_bytes) % len(self._program)
            # A picture changes only between refreshes, so it is never torn.
            if self._next_bytes % self._refresh_bytes == 0:
                self._take_program(wait_ms=0)
            now_s = time.monotonic()
            self._stalls += now_s - last_s > queue_s
            last_s = now_s
        # An empty queue takes its first buffers at once, faster than they are played.
        hz = min(self._layout.hz, sent_bytes / self._refresh_bytes / (last_s - start_s))
        self._hz += (hz - self._hz) * (_RATE_SMOOTHING if self._hz else 1)

    def _take_program(self, wait_ms: int) -> None:
        self._program = self._link.newest_program(wait_ms) or self._program


def _is_stopped(pid: int) -> bool:
    """Whether a process is held by SIGSTOP. A stopped daemon can watch nothing, so we go dark."""
    try:
        status = Path(f"/proc/{pid}/stat").read_bytes()
    except OSError:
        return False
    return status.rpartition(b") ")[2].startswith(b"T")


def main(link_fd: str, wiring_json: str) -> None:
    wiring = Wiring.from_json(wiring_json)

    def work(link: LoopEnd) -> None:
        layout = layout_of(wiring)
        with open_pio(layout) as pio:
            # It makes no cycles, and a collection would stall it.
            gc.disable()
            Feeder(pio, layout, link).run()

    run_child(int(link_fd), wiring, work)


if __name__ == "__main__":
    main(*sys.argv[1:])
