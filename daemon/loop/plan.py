"""Chooses how the loop saves time when its work does not fit in a row's slot.

The light stays the same, since the currents rest on it. These give way, in this order:

1. The shortest planes take turns in pairs, each at twice its length, if no eye can see that.
2. Slot and pulses stretch alike, so the rate falls.
3. Once the whole panel would plainly flicker, the dimmest planes share one step instead.
"""

from functools import cache
from typing import NamedTuple

from ..buses.wiring import Wiring

# Eyes see no flicker above this rate,
STEADY_HZ = 95
# and plainly do below this one.
_FLICKERING_HZ = 85
# 30 % of the core is for everything else, even while the gauge takes a slowdown for noise.
_MOST_BUSY = 0.686
# How many of a row's longest planes are in every refresh, beside pairs and beside a shared step.
_UNPAIRED = 2
_UNSHARED = 4
# Of the dark time: room to catch up after a late pulse.
HEADROOM = 1.04


class Costs(NamedTuple):
    """What the loop's work takes on this machine and bus."""

    edge_ns: int  # a write to BLANK, and so the shortest pulse; for a UART, a look at its state
    shift_ns: int  # sending one plane
    step_ns: int = 0  # the dark time around a pulse
    row_ns: int = 0  # the dark time of changing rows
    busy_step_ns: int = 0  # the processor's time for each, lit or dark
    busy_row_ns: int = 0
    has_spare_core: bool = True

    def dark_ns(self, steps: int) -> int:
        return self.row_ns + self.step_ns * steps

    def busy_ns(self, steps: int) -> int:
        return self.busy_row_ns + self.busy_step_ns * steps

    def slowed(self, dark: float, busy: float) -> "Costs":
        return self._replace(
            step_ns=int(self.step_ns * dark),
            row_ns=int(self.row_ns * dark),
            busy_step_ns=int(self.busy_step_ns * busy),
            busy_row_ns=int(self.busy_row_ns * busy),
        )


class Plan(NamedTuple):
    slot_ns: int
    steps: int  # the most pulses that a row gets in one refresh
    shares_a_step: bool = False  # if not, the planes beyond those take turns in pairs

    def hz(self, wiring: Wiring) -> float:
        return 1e9 / self.slot_ns / wiring.scan

    def planes_in_turn(self, planes: int) -> int:
        every_time = sum(len(step) == 1 for step in turns(planes, self.steps, self.shares_a_step))
        return planes - every_time


def paired_steps(planes: int, hz: float) -> range:
    """The steps that so many planes can be shown in with no flicker, the most first."""
    pairs = max(0, planes - _UNPAIRED) // 2 if hz >= 2 * STEADY_HZ else 0
    return range(planes, planes - pairs - 1, -1)


def plan(wiring: Wiring, costs: Costs, planes: int, lit_share: float) -> Plan:
    """Choose the slot and the steps for rows of up to `planes` planes, lit for `lit_share`."""
    asked_ns = wiring.slot_ns
    dark_share = max(0.001, 1 - lit_share / wiring.most_lit_share)

    def slot_for_light_ns(steps: int) -> float:
        """The shortest slot whose dark part holds the work."""
        return costs.dark_ns(steps) / dark_share

    def stretched(steps: int, shares_a_step: bool = False) -> Plan:
        """The plan with the shortest slot that gives the light, and spares the core."""
        slot_for_core_ns = costs.busy_ns(steps) / _MOST_BUSY
        needed_ns = int(max(slot_for_light_ns(steps), slot_for_core_ns))
        return Plan(max(asked_ns, needed_ns), steps, shares_a_step)

    # 1. Hold the rate, with as few pairs as will do.
    choices = paired_steps(planes, wiring.hz)
    for steps in choices:
        paired = stretched(steps)
        has_headroom = slot_for_light_ns(steps) * HEADROOM < asked_ns + 1
        if paired.slot_ns == asked_ns and (has_headroom or steps == choices[-1]):
            return paired
    # A core that nothing else needs may be used up, but only if that holds the rate.
    if costs.has_spare_core:
        for steps in choices:
            if slot_for_light_ns(steps) < asked_ns + 1:
                return Plan(asked_ns, steps)

    # 2. Let the rate fall. A plane in a pair is lit at half of it, which must not flicker.
    if paired.hz(wiring) >= 2 * _FLICKERING_HZ:
        return paired

    # 3. Give up the pairs. If the panel would flicker even so, let ever more planes share a step.
    chosen = stretched(planes)
    while chosen.hz(wiring) < _FLICKERING_HZ and chosen.slot_ns > asked_ns:
        if chosen.steps <= _UNSHARED + 1:
            break
        chosen = stretched(chosen.steps - 1, shares_a_step=True)
    return chosen


@cache
def turns(planes: int, steps: int, shares_a_step: bool) -> tuple[tuple[int, ...], ...]:
    """For each step of a row, the planes that it shows in one refresh after another."""
    extra = max(0, planes - steps)
    if extra and shares_a_step:
        # The longest of them in every second refresh, the next in every fourth, and so on.
        shared: tuple[int, ...] = (planes - 1,)
        for plane in range(planes - 2, steps - 2, -1):
            shared = tuple(each for later in shared for each in (plane, later))
        return (*((plane,) for plane in range(steps - 1)), shared)
    alone = planes - 2 * extra
    pairs = ((plane, plane + 1) for plane in range(alone, planes, 2))
    return (*((plane,) for plane in range(alone)), *pairs)
