"""The loop's own process. It ends dark when the daemon hangs up, on a signal, and on any error."""

import gc
import json
import sys

from ..buses.chain import Chain, open_chain
from ..buses.pi_bus import PiBus
from ..buses.waiting import RealClock
from ..buses.wiring import Wiring
from ..simulator.sim_bus import SimBus
from .calibrate import Timing, calibrate
from .child import REPORT_MS, run_child
from .link import LoopEnd, Report
from .pacing import Pacing
from .plan import Costs
from .priority import sharpen_sleep
from .refresh import Loop

# A row that a frozen loop has left lit is blanked within the sum of these and one refresh.
_BEAT_NS = 45_000_000
_LATE_BEAT_NS = 25_000_000
# Planes that take turns in pairs need an even number.
_SIMULATED_REFRESHES = 2


def _drive(loop: Loop, link: LoopEnd, clock: RealClock, scan: int, is_watched: bool) -> None:
    """Refresh for ever. With `is_watched`, send the daemon a heartbeat while rows are lit."""
    pacing = Pacing(clock)
    beat_due_ns = 0
    while True:
        if program := link.newest_program(REPORT_MS if loop.is_resting else 0):
            loop.play(program)
        start_ns = loop.next_refresh_ns
        report_due_ns = clock.now_ns() + REPORT_MS * 1_000_000
        refreshes = 0
        while not loop.is_resting and (now_ns := clock.now_ns()) < report_due_ns:
            if is_watched and now_ns > beat_due_ns:
                beat_due_ns = now_ns + _BEAT_NS
                link.beat((_BEAT_NS + loop.plan.slot_ns * scan + _LATE_BEAT_NS) / 1e9)
            loop.refresh()
            refreshes += 1
            if program := link.newest_program(0):
                loop.play(program)
        refresh_hz = refreshes * 1e9 / max(1, loop.next_refresh_ns - start_ns)
        if loop.is_resting:
            if beat_due_ns:
                link.beat(0.0)
            beat_due_ns = 0
            refresh_hz = 0.0
            loop.refresh()
        pacing.review(loop)
        link.report(report_of(loop, refresh_hz, pacing.is_real_time))


def report_of(loop: Loop, refresh_hz: float, is_real_time: bool = False) -> Report:
    """Say how the loop has fared. The worst stall is counted afresh from here."""
    debts_ns = loop.row_debts_ns()
    worst_stall_ns = loop.pulses.most_added_ns
    loop.pulses.most_added_ns = 0.0
    return Report(
        refresh_hz=refresh_hz,
        stalls=loop.stalls,
        added_ns=loop.pulses.added_ns,
        debt_ns=sum(debts_ns),
        worst_debt_ns=max(debts_ns) + worst_stall_ns,
        taken_ns=loop.taken_ns,
        planes_in_turn=0 if loop.is_resting else loop.plan.planes_in_turn(loop.planes),
        real_time=is_real_time,
    )


def _simulate(loop: Loop, link: LoopEnd, bus: SimBus) -> None:
    """Run a few refreshes of virtual time, then wait in real time, so a laptop stays cool."""
    board = bus.board
    start_ns = bus.now_ns()
    refreshes = 0
    while True:
        if program := link.newest_program(REPORT_MS):
            loop.play(program)
            loop.finish_slot()
            start_ns = bus.now_ns()
            refreshes = 0
            board.lit_ns.clear()
        for _ in range(_SIMULATED_REFRESHES):
            loop.refresh()
        loop.finish_slot()
        refreshes += _SIMULATED_REFRESHES
        # Its costs never change, so the gauge need not look at the rows.
        loop.gauge.rows.clear()
        elapsed_ns = bus.now_ns() - start_ns
        link.report(
            report_of(loop, 0.0 if loop.is_resting else refreshes * 1e9 / elapsed_ns)._replace(
                light={flash: lit_ns / elapsed_ns for flash, lit_ns in board.lit_ns.items()},
                faults=tuple(fault.value for fault in board.faults),
            )
        )


def _serve(chain: Chain, link: LoopEnd, timing: Timing | None) -> None:
    bus = chain.bus
    if isinstance(bus, PiBus):
        sharpen_sleep()
        if bus.blank_handle:
            link.lend(bus.blank_handle)
    timing = timing or calibrate(chain)
    loop = Loop(chain, timing.costs)
    # The loop makes no cycles, and a collection would stall it.
    gc.disable()
    link.report(Report(timing=(tuple(timing.costs), timing.lit_share)))
    if isinstance(bus, SimBus):
        _simulate(loop, link, bus)
    elif isinstance(bus, PiBus):
        _drive(loop, link, bus.clock, chain.wiring.scan, is_watched=bool(bus.blank_handle))


def main(link_fd: str, wiring_json: str, sim_board_json: str, timing_json: str) -> None:
    wiring = Wiring.from_json(wiring_json)
    sim_board = Wiring.from_json(sim_board_json)
    known = json.loads(timing_json)
    timing = Timing(Costs(*known[0]), known[1]) if known else None

    def work(link: LoopEnd) -> None:
        with open_chain(wiring, sim_board) as chain:
            _serve(chain, link, timing)

    run_child(int(link_fd), wiring, work)


if __name__ == "__main__":
    main(*sys.argv[1:])
