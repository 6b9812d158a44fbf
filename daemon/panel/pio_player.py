"""The player whose edges the Pi 5's PIO makes."""

import threading
import time
from array import array

from ..buses.device_faults import device_fault
from ..buses.wiring import Wiring
from ..loop.link import Report
from ..pio.device import dma_deadline, hold_pins, open_pio
from ..pio.feeder import DARK_PROGRAM
from ..pio.layout import highest_hz, layout_of
from .player import BETWEEN_FLASHES_NS, FLASH_NS, FLASHES, Compiler, TimedBy


class PioPlayer:
    """Plays the refresh on a Pi 5's PIO.

    Its figures are arithmetic, so they are known from the start.
    """

    module = "tlcmatrix.daemon.pio.feeder"
    timed_by: TimedBy = "pio"
    can_be_steady = False
    stalls_add_light = False

    def __init__(self, wiring: Wiring) -> None:
        self.wiring = wiring
        self._layout = layout_of(wiring)

    def arguments(self) -> tuple[object, ...]:
        return (self.wiring._asdict(),)

    def started(self, ready: Report) -> None:
        pass

    def measure(self) -> None:
        self.darken()

    def estimate(self) -> None:
        pass

    def compiler(self) -> Compiler:
        # `tlcmatrix blank` must not wait for numpy.
        from .pio_compiler import PioCompiler

        return PioCompiler(self._layout)

    def dark_program(self) -> bytes:
        return DARK_PROGRAM

    def darken(self) -> None:
        if threading.current_thread() is not threading.main_thread():
            # Here DMA could hang with no deadline. The next feeder latches the zeros.
            hold_pins(self.wiring).close()
            return
        try:
            with open_pio(self._layout):
                pass
        except OSError as error:
            raise device_fault(self.wiring, error) from None

    def flash_behind_blank(self) -> None:
        words = bytearray(array("I", self._layout.machine.flash_words(FLASH_NS)))
        with open_pio(self._layout) as pio:
            for _ in range(FLASHES):
                with dma_deadline(self._layout):
                    pio.send(words, 0, len(words))
                time.sleep(BETWEEN_FLASHES_NS / 1e9)

    @property
    def lit_share(self) -> float:
        return self._layout.lit_share

    @property
    def reachable_hz(self) -> float:
        is_stretched = self._layout.hz < self.wiring.hz
        return self._layout.hz if is_stretched else max(self.wiring.hz, highest_hz(self.wiring))

    @property
    def sparing_hz(self) -> float:
        return self.reachable_hz

    @property
    def costs_ns(self) -> dict[str, int]:
        machine = self._layout.machine
        clock_ns = round(machine.clock_ns)
        return {"edge": clock_ns, "shift": machine.shift_clocks * clock_ns}
