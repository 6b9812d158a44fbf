"""Times the loop on its bus with the panel dark, and finds how much of the time it can be lit."""

from itertools import pairwise
from typing import NamedTuple

from ..buses.bus import Action, Clock, nothing
from ..buses.chain import Chain
from ..buses.wiring import Wiring
from .gauge import usual
from .plan import HEADROOM, Costs, Plan, paired_steps, plan
from .program import empty_program
from .refresh import Loop

# Shares of a row's slot for its pulses. To reach the good one, short planes take turns in pairs.
_GOOD_SHARE = 0.73
# To keep the least one, the refresh rate falls.
_LEAST_SHARE = 0.52
_PAIRED_HEADROOM = 1.1
_SHARE_STEP = 0.005
_LEAST_SAMPLES = 6
_SAMPLES = 48
_SAMPLING_NS = 60_000_000
_ROUNDS = 6
_UNSETTLED_ROUNDS = 2


class Timing(NamedTuple):
    costs: Costs
    lit_share: float  # of a row's slot, for a white LED at full brightness

    def plan(self, wiring: Wiring) -> Plan:
        """Return the plan for a picture that uses every plane, at full brightness."""
        return plan(wiring, self.costs, wiring.planes, self.lit_share)

    def reachable_hz(self, wiring: Wiring) -> float:
        """Return the highest rate for such a picture, or its rate if that is less than asked."""
        planned = self.plan(wiring)
        if planned.slot_ns > wiring.slot_ns:
            return planned.hz(wiring)
        return max(wiring.hz, self.sparing_hz(wiring))

    def sparing_hz(self, wiring: Wiring) -> float:
        """Return the highest rate that leaves other programs their part of the core."""
        dimmest = self._replace(lit_share=_LEAST_SHARE * wiring.most_lit_share)
        return dimmest.plan(wiring._replace(hz=1e6)).hz(wiring)


class _RowTimes(NamedTuple):
    steps: int
    dark_ns: int
    busy_ns: int


def calibrate(chain: Chain) -> Timing:
    wiring = chain.wiring

    # 1. Time the single calls, and a row that has one step.
    calls = _call_costs(chain)
    timing = Timing(calls, _LEAST_SHARE * wiring.most_lit_share)
    one = _timed_row(chain, timing, planes=1)

    # 2. Time a row with all its steps. The dark time sets the pulses' lengths, and those set how
    # much shifting they hide, so this is repeated until it settles.
    rounds = []
    for _ in range(_ROUNDS):
        row = _timed_row(chain, timing, wiring.planes)
        step_ns, row_ns = _per_step_and_row(one.dark_ns, row.dark_ns, row.steps)
        busy_step_ns, busy_row_ns = _per_step_and_row(one.busy_ns, row.busy_ns, row.steps)
        costs = calls._replace(
            step_ns=step_ns, row_ns=row_ns, busy_step_ns=busy_step_ns, busy_row_ns=busy_row_ns
        )
        timing = Timing(costs, _lit_share(wiring, costs))
        rounds.append((row.steps, timing))
    chain.darken()

    # 3. The rounds may swing between two plans, and only the costs of the one with more steps are
    # safe for both. Of its rounds, the quickest was the least disturbed, and is alike
    # at each start.
    settled = rounds[_UNSETTLED_ROUNDS:]
    most_steps = max(steps for steps, _ in settled)
    alike = [timing for steps, timing in settled if steps == most_steps]
    return min(alike, key=lambda timing: timing.costs.dark_ns(most_steps))


def _call_costs(chain: Chain) -> Costs:
    clock = chain.bus.clock
    shift = chain.shifter(memoryview(bytearray(chain.wiring.dark_bytes)))
    edge = chain.bus.uart.is_empty if chain.bus.uart else chain.blank
    # In a pulse, the clock is read at each edge, and not around a shift.
    shift_ns = _usual_ns(clock, shift) - _usual_ns(clock, nothing)
    return Costs(_usual_ns(clock, edge), shift_ns, has_spare_core=clock.has_spare_core)


def _usual_ns(clock: Clock, action: Action) -> int:
    """Return the usual time of the action, together with one reading of the clock."""
    marks_ns = [clock.now_ns()]
    while len(marks_ns) <= _SAMPLES and marks_ns[-1] - marks_ns[0] < _SAMPLING_NS:
        action()
        marks_ns.append(clock.now_ns())
    return int(usual(after - before for before, after in pairwise(marks_ns)))


def _timed_row(chain: Chain, timing: Timing, planes: int) -> _RowTimes:
    """Run the real loop with BLANK held high, and return what a row of so many planes takes."""
    clock = chain.bus.clock
    shares = [timing.lit_share * 2**plane / (2**planes - 1) for plane in reversed(range(planes))]
    loop = Loop(chain, timing.costs, is_dark=True)
    loop.play(empty_program(chain.wiring, shares))
    rows = loop.gauge.rows
    end_ns = clock.now_ns() + _SAMPLING_NS
    busy_before_ns = clock.busy_ns()
    while len(rows) < _LEAST_SAMPLES or (len(rows) < _SAMPLES and clock.now_ns() < end_ns):
        loop.refresh()
    busy_ns = (clock.busy_ns() - busy_before_ns) // len(rows)
    dark_ns = max(1, int(usual(ns for _, ns in rows)))
    return _RowTimes(loop.plan.steps, dark_ns, busy_ns)


def _per_step_and_row(one_ns: int, all_ns: int, steps: int) -> tuple[int, int]:
    """Split a row's time into what each step takes and what the row itself takes.

    `one_ns` is the time of a row with one step, and `all_ns` that of a row with `steps`.
    """
    further_step_ns = max(0, all_ns - one_ns) // max(1, steps - 1)
    step_ns = min(further_step_ns, all_ns // steps)
    return step_ns, all_ns - step_ns * steps


def _lit_share(wiring: Wiring, costs: Costs) -> float:
    """Return the share of a row's slot that is left for its pulses."""

    def share_with(steps: int, headroom: float) -> float:
        return 1 - headroom * costs.dark_ns(steps) / wiring.slot_ns

    # Pairing planes frees time. Use it up to the good share, and keep the rest for when the
    # processor slows down. After pairs, only the rate can give way, so they get more headroom.
    fewest_steps = min(paired_steps(wiring.planes, wiring.hz))
    paired = min(_GOOD_SHARE, share_with(fewest_steps, _PAIRED_HEADROOM))
    unpaired = share_with(wiring.planes, HEADROOM)
    share = max(_LEAST_SHARE, paired, unpaired) * wiring.most_lit_share
    return round(int(share / _SHARE_STEP + 1e-9) * _SHARE_STEP, 3)
