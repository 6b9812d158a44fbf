"""Time the loop on its bus with the panel dark, and find how much of the time it can be lit."""

from itertools import pairwise
from typing import NamedTuple

from ..buses.bus import Action, Clock
from ..buses.chain import Chain
from ..buses.wiring import Wiring
from .program import empty_program
from .refresh import MIN_LIT_SHARE, Costs, Loop

# Room to catch up after a late pulse.
_HEADROOM = 1.04
_MIN_SAMPLES, _SAMPLES, _BUDGET_NS = 6, 100, 60_000_000


class Timing(NamedTuple):
    costs: Costs
    lit_share: float  # of a row's slot, for a white LED at full brightness

    def reachable_hz(self, wiring: Wiring) -> float:
        """The highest rate for a picture that uses every plane."""
        return 1e9 / self.costs.shortest_slot_ns(wiring.planes) / wiring.scan


class _Stopwatch:
    """A clock that skips the loop's rest before each row, and notes the time instead."""

    def __init__(self, clock: Clock) -> None:
        self.now_ns, self.wait_until = clock.now_ns, clock.wait_until
        self.marks_ns: list[int] = []

    def rest_until(self, deadline_ns: int) -> None:
        self.marks_ns.append(self.now_ns())

    def usual_ns(self, work: Action) -> int:
        """The mean of the middle half of the times between marks, so with no interruptions."""
        marks_ns, end_ns = self.marks_ns, self.now_ns() + _BUDGET_NS
        while len(marks_ns) < _MIN_SAMPLES or (len(marks_ns) < _SAMPLES and marks_ns[-1] < end_ns):
            work()
        times_ns = sorted(after - before for before, after in pairwise(marks_ns))
        middle_ns = times_ns[len(times_ns) // 4 : -(len(times_ns) // 4)]
        return sum(middle_ns) // len(middle_ns)


def _usual_ns(clock: Clock, action: Action) -> int:
    stopwatch = _Stopwatch(clock)
    marks_ns, now_ns = stopwatch.marks_ns, clock.now_ns

    def few_times() -> None:
        for _ in range(_MIN_SAMPLES):
            action()
            marks_ns.append(now_ns())

    return stopwatch.usual_ns(few_times)


def _dark_ns_per_row(chain: Chain, costs: Costs, planes: int, lit_share: float) -> int:
    wiring = chain.wiring
    shares = [lit_share * 2**plane / (2**planes - 1) for plane in reversed(range(planes))]
    stopwatch = _Stopwatch(chain.bus.clock)
    loop = Loop(chain, costs, chain.feign_light, stopwatch)
    loop.play(empty_program(wiring, shares))
    row_ns = stopwatch.usual_ns(loop.refresh)
    return max(costs.edge_ns, int((row_ns - lit_share * loop.slot_ns) * _HEADROOM))


def calibrate(chain: Chain) -> Timing:
    wiring, clock = chain.wiring, chain.bus.clock
    shift = chain.shifter(memoryview(bytearray(wiring.dark_bytes)))
    costs = Costs(edge_ns=_usual_ns(clock, chain.blank), shift_ns=_usual_ns(clock, shift))
    lit_share = MIN_LIT_SHARE
    one_plane_ns = _dark_ns_per_row(chain, costs, 1, lit_share)
    # The dark time sets the pulses' lengths, and those set how much shifting they hide.
    for _ in range(3):
        all_planes_ns = max(one_plane_ns, _dark_ns_per_row(chain, costs, wiring.planes, lit_share))
        step_ns = (all_planes_ns - one_plane_ns) // max(1, wiring.planes - 1)
        costs = costs._replace(step_ns=step_ns, row_ns=all_planes_ns - step_ns * wiring.planes)
        lit_share = max(MIN_LIT_SHARE, int(200 * (1 - all_planes_ns / wiring.slot_ns)) / 200)
    chain.darken()
    return Timing(costs, lit_share)
