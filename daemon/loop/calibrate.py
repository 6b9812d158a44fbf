"""Time the loop on its bus with the panel dark, and find how much of the time it can be lit."""

from itertools import pairwise
from typing import NamedTuple

from ..buses.bus import Action, Clock
from ..buses.chain import Chain
from ..buses.wiring import Wiring
from .gauge import usual
from .plan import HEADROOM, Costs, Plan, paired_steps, plan
from .program import empty_program
from .refresh import Loop

# Of a row's slot, for its pulses. Rather than give less than the first, short planes take turns;
# rather than less than the second, the refresh rate falls.
_GOOD_SHARE, _LEAST_SHARE = 0.73, 0.52
_MIN_SAMPLES, _SAMPLES, _BUDGET_NS = 6, 48, 60_000_000
_ROUNDS = 4


class Timing(NamedTuple):
    costs: Costs
    lit_share: float  # of a row's slot, for a white LED at full brightness

    def plan(self, wiring: Wiring) -> Plan:
        """For a picture that uses every plane, at full brightness."""
        return plan(wiring, self.costs, wiring.planes, self.lit_share)

    def reachable_hz(self, wiring: Wiring) -> float:
        """The highest rate for such a picture; what it gets, if that is less than was asked."""
        if (planned := self.plan(wiring)).slot_ns > wiring.slot_ns:
            return planned.hz(wiring)
        return max(wiring.hz, self.sparing_hz(wiring))

    def sparing_hz(self, wiring: Wiring) -> float:
        """The highest rate that leaves others their part of the core."""
        dimmest = self._replace(lit_share=_LEAST_SHARE * wiring.most_lit_share)
        return dimmest.plan(wiring._replace(hz=1e6)).hz(wiring)


class _Row(NamedTuple):
    steps: int
    dark_ns: int
    busy_ns: int


def _usual_ns(clock: Clock, action: Action) -> int:
    marks_ns = [clock.now_ns()]
    while len(marks_ns) <= _SAMPLES and marks_ns[-1] - marks_ns[0] < _BUDGET_NS:
        action()
        marks_ns.append(clock.now_ns())
    return int(usual(after - before for before, after in pairwise(marks_ns)))


def _timed_row(chain: Chain, timing: Timing, planes: int) -> _Row:
    shares = [timing.lit_share * 2**plane / (2**planes - 1) for plane in reversed(range(planes))]
    loop, clock = Loop(chain, timing.costs, is_dark=True), chain.bus.clock
    loop.play(empty_program(chain.wiring, shares))
    rows, end_ns, since_busy_ns = loop.gauge.rows, clock.now_ns() + _BUDGET_NS, clock.busy_ns()
    while len(rows) < _MIN_SAMPLES or (len(rows) < _SAMPLES and clock.now_ns() < end_ns):
        loop.refresh()
    dark_ns = max(1, int(usual(ns for _, ns in rows)))
    return _Row(loop.plan.steps, dark_ns, (clock.busy_ns() - since_busy_ns) // len(rows))


def _line(one_ns: int, all_ns: int, steps: int) -> tuple[int, int]:
    """The time for each step and for the row, from those of a row of one step and of `steps`."""
    step_ns = min(all_ns // steps, max(0, all_ns - one_ns) // max(1, steps - 1))
    return step_ns, all_ns - step_ns * steps


def _lit_share(wiring: Wiring, costs: Costs) -> float:
    def share(steps: int) -> float:
        return 1 - HEADROOM * costs.dark_ns(steps) / wiring.slot_ns

    # Pairs give no more light than is good: what they could add is the reserve for a slow spell.
    paired = min(_GOOD_SHARE, share(min(paired_steps(wiring.planes, wiring.hz))))
    return int(200 * max(_LEAST_SHARE, paired, share(wiring.planes)) * wiring.most_lit_share) / 200


def calibrate(chain: Chain) -> Timing:
    wiring, clock = chain.wiring, chain.bus.clock
    shift = chain.shifter(memoryview(bytearray(wiring.dark_bytes)))
    edge = chain.bus.uart.is_empty if chain.bus.uart else chain.blank
    costs = Costs(_usual_ns(clock, edge), _usual_ns(clock, shift))
    costs = costs._replace(has_spare_core=clock.has_spare_core)
    timing = Timing(costs, _LEAST_SHARE * wiring.most_lit_share)
    one = _timed_row(chain, timing, 1)
    # The dark time sets the pulses' lengths, and those set how much shifting they hide.
    for _ in range(_ROUNDS):
        row = _timed_row(chain, timing, wiring.planes)
        dark = _line(one.dark_ns, row.dark_ns, row.steps)
        busy = _line(one.busy_ns, row.busy_ns, row.steps)
        costs = Costs(costs.edge_ns, costs.shift_ns, *dark, *busy, costs.has_spare_core)
        earlier, timing = timing, Timing(costs, _lit_share(wiring, costs))
    chain.darken()
    # The rounds may swing between two plans. The quicker one's costs are then those of the slower.
    if timing.plan(wiring) == earlier.plan(wiring):
        return timing
    return max(timing, earlier, key=lambda each: each.costs.dark_ns(row.steps))
