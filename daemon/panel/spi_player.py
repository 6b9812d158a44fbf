"""The player whose loop makes each edge itself: by SPI, GPIO and UART, or on the simulator."""

from importlib import import_module

from ...config.errors import UserError
from ..buses.chain import open_chain
from ..buses.device_faults import spi_fault
from ..buses.wiring import Wiring
from ..loop.calibrate import Timing, calibrate
from ..loop.link import Report
from ..loop.plan import Costs
from ..loop.priority import sharpen_sleep
from ..loop.program import empty_program
from .player import BETWEEN_FLASHES_NS, FLASH_NS, FLASHES, Compiler, TimedBy

# Going from this share of the time to all of it is a step in brightness that nobody notices.
_STEADY_FROM_SHARE = 0.9


class SpiPlayer:
    """Plays the refresh with the loop, on SPI and pins or on the simulator.

    `sim_board` is how the simulated board is wired, if not as `wiring` says.
    """

    module = "tlcmatrix.daemon.loop.process"
    timing: Timing

    def __init__(self, wiring: Wiring, sim_board: Wiring | None = None) -> None:
        self.wiring = wiring
        self._sim_board = sim_board or wiring
        if not wiring.is_simulated and wiring.gpio == "gpiozero":
            # It cannot lend BLANK, so a dead loop's row would wait for this slow import.
            import_module("..buses.gpiozero_pins", __package__)

    def arguments(self) -> tuple[object, ...]:
        # A restart keeps the first timing, so the panel comes back as bright as it was.
        return self.wiring._asdict(), self._sim_board._asdict(), getattr(self, "timing", None)

    def started(self, ready: Report) -> None:
        if ready.timing:
            costs, lit_share = ready.timing
            self.timing = Timing(Costs(*costs), lit_share)

    def measure(self) -> None:
        if not self.wiring.is_simulated:
            sharpen_sleep()
        try:
            with open_chain(self.wiring) as chain:
                self.timing = calibrate(chain)
        except OSError as error:
            raise spi_fault(self.wiring.spi, error) from None

    def estimate(self) -> None:
        with open_chain(self.wiring.simulated()) as chain:
            self.timing = calibrate(chain)

    def compiler(self) -> Compiler:
        # `tlcmatrix blank` must not wait for numpy.
        from .pack import Packer

        return Packer(self.wiring)

    def dark_program(self) -> bytes:
        return empty_program(self.wiring)

    def darken(self) -> None:
        try:
            # BLANK rises as the pins are claimed.
            with open_chain(self.wiring):
                pass
        except OSError as error:
            raise UserError(f"BLANK is raised, but {spi_fault(self.wiring.spi, error)}") from None

    def flash_behind_blank(self) -> bool | None:
        wiring = self.wiring
        steps = [(wiring.first_row_on_bytes, FLASH_NS), (wiring.dark_bytes, BETWEEN_FLASHES_NS)]
        with open_chain(wiring, self._sim_board) as chain:
            chain.selectors[0]()
            for data, wait_ns in steps * FLASHES:
                chain.latch_in_the_dark(data)
                chain.bus.clock.sleep(wait_ns)
            board = getattr(chain.bus, "board", None)
        return sum(board.lit_ns.values()) > FLASH_NS if board else None

    @property
    def timed_by(self) -> TimedBy:
        return "uart" if self.wiring.uart else "processor"

    @property
    def lit_share(self) -> float:
        return self.timing.lit_share

    @property
    def reachable_hz(self) -> float:
        return self.timing.reachable_hz(self.wiring)

    @property
    def sparing_hz(self) -> float:
        return self.timing.sparing_hz(self.wiring)

    @property
    def can_be_steady(self) -> bool:
        return not self.wiring.uart and self.lit_share >= _STEADY_FROM_SHARE

    @property
    def stalls_add_light(self) -> bool:
        return not (self.wiring.is_simulated or self.wiring.uart)

    @property
    def costs_ns(self) -> dict[str, int]:
        costs = self.timing.costs._asdict()
        return {name.removesuffix("_ns"): ns for name, ns in costs.items() if name.endswith("_ns")}
