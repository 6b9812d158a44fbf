"""How a board's refresh is laid out in time and in buffers. It is all arithmetic.

Shifting is dark time, so the shortest planes take turns in shared steps, each lit for longer.
They do so only as far as no eye can see it. If that leaves too little light, the rate falls.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from ...config.errors import UserError
from ..buses.wiring import Wiring
from ..loop.plan import STEADY_HZ
from .program import WORD_BYTES, Machine
from .visit import Visit

# The kernel's call takes no more.
MAX_BUFFER_BYTES = 65_532
_MOST_QUEUED = 4
# Planes take turns until white is lit for this share of the time.
_GOOD_SHARE = 0.865
# The rate falls to keep this one.
_LEAST_SHARE = 0.46
_SHARE_STEP = 0.005
_PLANES_IN_EVERY_REFRESH = 4
_PERIODS = (8, 4, 2, 1)
# A new picture waits behind the queue, and a stall that is shorter than the queue is not seen.
_BUFFER_S = 0.005
_QUEUE_S = 0.012
# A longer cycle saves up dimmer planes, but must be sent to the feeder with each picture.
_CYCLE_S = 0.04
_CYCLE_BYTES = 128 * 1024


class Turns(NamedTuple):
    """Which planes a row's steps show. The longest planes have a step each."""

    own_steps: int
    shared_steps: int
    period: int  # the other planes are each shown once in so many refreshes

    @classmethod
    def of(cls, planes: int, steps: int, longest_period: int) -> "Turns":
        """Share as few steps as will do, and as seldom."""
        if steps == planes:
            return cls(steps, 0, 1)
        shared = math.ceil((planes - steps) / (longest_period - 1))
        in_turn = planes - (steps - shared)
        period = min(period for period in _PERIODS if period * shared >= in_turn)
        return cls(steps - shared, shared, period)

    @property
    def steps(self) -> int:
        return self.own_steps + self.shared_steps


class Layout(NamedTuple):
    machine: Machine
    turns: Turns
    slot_clocks: int  # of one visit to a row
    lit_share: float

    @property
    def wiring(self) -> Wiring:
        return self.machine.wiring

    @property
    def hz(self) -> float:
        return 1e9 / (self.slot_clocks * self.machine.clock_ns * self.wiring.scan)

    @property
    def planes_in_turn(self) -> int:
        return self.wiring.planes - self.turns.own_steps

    @property
    def visit_bytes(self) -> int:
        return WORD_BYTES * len(Visit(self.machine, 0, self.turns.steps).words)

    @property
    def buffer_rows(self) -> int:
        """The visits in one buffer: whole refreshes, or else an even part of one."""
        scan = self.wiring.scan
        fitting = MAX_BUFFER_BYTES // self.visit_bytes
        if fitting < scan:
            return max(rows for rows in range(1, fitting + 1) if scan % rows == 0)
        return scan * _power_of_two(min(_BUFFER_S * self.hz, fitting // scan))

    @property
    def buffer_bytes(self) -> int:
        return self.buffer_rows * self.visit_bytes

    @property
    def buffer_s(self) -> float:
        return self.buffer_rows / self.wiring.scan / self.hz

    @property
    def queued_buffers(self) -> int:
        return min(_MOST_QUEUED, max(2, math.ceil(_QUEUE_S / self.buffer_s)))

    @property
    def cycle_refreshes(self) -> int:
        """The refreshes in a program, after which all turns and roundings have come out even."""
        fitting = _CYCLE_BYTES / (self.visit_bytes * self.wiring.scan)
        wanted = _power_of_two(min(_CYCLE_S * self.hz, fitting))
        return max(wanted, self.turns.period, self.buffer_rows // self.wiring.scan)


@lru_cache(maxsize=4)
def layout_of(wiring: Wiring) -> Layout:
    """Lay a refresh out in buffers. Raises `UserError` if the chain is too long for the PIO."""
    machine = Machine.of(wiring)
    for period in _PERIODS:
        layout = _with_turns_of(period, machine)
        if layout.hz / period >= STEADY_HZ:
            break
    if layout.visit_bytes > MAX_BUFFER_BYTES:
        raise UserError(
            f"One row takes {layout.visit_bytes:,} bytes, and the PIO takes {MAX_BUFFER_BYTES:,} "
            "at a time. Lower refresh.bits, or shorten the chain."
        )
    return layout


def highest_hz(wiring: Wiring) -> float:
    return layout_of(wiring._replace(hz=1e6)).hz


def _with_turns_of(longest_period: int, machine: Machine) -> Layout:
    wiring = machine.wiring
    asked_clocks = int(1e9 / wiring.hz / wiring.scan / machine.clock_ns) or 1
    unshared = min(wiring.planes, _PLANES_IN_EVERY_REFRESH)
    fewest_steps = unshared + math.ceil((wiring.planes - unshared) / longest_period)

    # 1. Take the most steps that leave the good share, or else the fewest.
    for steps in range(wiring.planes, fewest_steps - 1, -1):
        # A step with no pulse takes one clock more.
        dark_clocks = Visit(machine, 0, steps).dark_clocks + steps
        if 1 - dark_clocks / asked_clocks >= _GOOD_SHARE:
            break

    # 2. Stretch the slot if even that leaves too little.
    slot_clocks = max(asked_clocks, math.ceil(dark_clocks / (1 - _LEAST_SHARE)))
    lit_share = round(int((1 - dark_clocks / slot_clocks) / _SHARE_STEP) * _SHARE_STEP, 3)
    return Layout(machine, Turns.of(wiring.planes, steps, longest_period), slot_clocks, lit_share)


def _power_of_two(most: float) -> int:
    """Return the greatest one within `most`, and at least 1."""
    return 1 << max(0, int(most).bit_length() - 1)
