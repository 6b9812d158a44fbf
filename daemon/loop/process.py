"""The loop's own process. It ends dark when the daemon hangs up, on a signal, and on any error."""

import gc
import json
import signal
import socket
import sys
from contextlib import suppress

from ...config.errors import UserError
from ..buses.chain import Chain, open_chain
from ..buses.sim_bus import SimBus
from ..buses.spi import spi_fault
from ..buses.waiting import RealClock
from ..buses.wiring import Wiring
from .calibrate import Timing, calibrate
from .link import LoopEnd, Report
from .pacing import Pacing, sharpen_sleep
from .program import program_size
from .refresh import Costs, Loop

REPORT_MS = 100
_SIMULATED_REFRESHES = 2


def _drive(loop: Loop, link: LoopEnd, clock: RealClock) -> None:
    pacing = Pacing(clock)
    while True:
        if program := link.newest_program(REPORT_MS if loop.is_resting else 0):
            loop.play(program)
        start_ns, refreshes = clock.now_ns(), 1
        loop.refresh()
        while not loop.is_resting and clock.now_ns() - start_ns < REPORT_MS * 1_000_000:
            if program := link.newest_program(0):
                loop.play(program)
            loop.refresh()
            refreshes += 1
        refresh_hz = 0.0 if loop.is_resting else refreshes * 1e9 / (clock.now_ns() - start_ns)
        pacing.review(loop.is_resting)
        link.report(Report(refresh_hz, loop.stalls, pacing.is_real_time))


def _simulate(loop: Loop, link: LoopEnd, bus: SimBus) -> None:
    """Run a few refreshes of virtual time, then wait in real time, so a laptop stays cool."""
    board, start_ns, refreshes = bus.board, bus.now_ns(), 0
    while True:
        if program := link.newest_program(REPORT_MS):
            loop.play(program)
            loop.finish_slot()
            start_ns, refreshes = bus.now_ns(), 0
            board.lit_ns.clear()
        for _ in range(_SIMULATED_REFRESHES):
            loop.refresh()
        loop.finish_slot()
        refreshes += _SIMULATED_REFRESHES
        elapsed_ns = bus.now_ns() - start_ns
        link.report(
            Report(
                0.0 if loop.is_resting else refreshes * 1e9 / elapsed_ns,
                loop.stalls,
                light={flash: lit_ns / elapsed_ns for flash, lit_ns in board.lit_ns.items()},
                faults=tuple(fault.value for fault in board.faults),
            )
        )


def _serve(chain: Chain, link: LoopEnd, timing: Timing | None) -> None:
    bus = chain.bus
    if not isinstance(bus, SimBus):
        sharpen_sleep()
    timing = timing or calibrate(chain)
    loop = Loop(chain, timing.costs)
    # The loop makes no cycles, and a collection would stall it.
    gc.disable()
    link.report(Report(timing=(tuple(timing.costs), timing.lit_share)))
    if isinstance(bus, SimBus):
        _simulate(loop, link, bus)
    elif isinstance(bus.clock, RealClock):
        _drive(loop, link, bus.clock)


def _exit(*_: object) -> None:
    # A second signal must not cut short the blanking that this one starts.
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
    sys.exit()


def main(link_fd: str, wiring_json: str, sim_board_json: str, timing_json: str) -> None:
    for number in (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGQUIT):
        signal.signal(number, _exit)
    wiring = Wiring(**json.loads(wiring_json))
    known = json.loads(timing_json)
    link = LoopEnd(socket.socket(fileno=int(link_fd)), program_size(wiring))
    try:
        with open_chain(wiring, Wiring(**json.loads(sim_board_json))) as chain:
            _serve(chain, link, Timing(Costs(*known[0]), known[1]) if known else None)
    except (EOFError, ConnectionError):
        return
    except UserError as error:
        cause = str(error)
    except OSError as error:
        cause = str(spi_fault(wiring.spi, error))
    except Exception as error:
        cause = f"The loop failed with {error!r}."
    with suppress(OSError):
        link.report(Report(error=cause))


if __name__ == "__main__":
    main(*sys.argv[1:])
