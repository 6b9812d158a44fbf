"""A picture's words and a brightness to the cycle of buffers that the PIO plays.

The commands are the same for every picture. So they are laid out once, as a list of places to
take words from, and a program is one `take` from the picture's data and the brightness's pulses.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..loop.plan import STEADY_HZ
from ..pio.feeder import DARK_PROGRAM
from ..pio.layout import Layout
from ..pio.program import LEAST_PULSE_CLOCKS, LEAST_WAIT_CLOCKS, PULSE, PULSE_DARK_CLOCKS, WAIT
from ..pio.visit import Gap, Visit
from .chain_bytes import ChainBytes

Commands = NDArray[np.uint32]
Clocks = NDArray[np.int64]

# The chips' outputs are on for up to 45 ns more or less than BLANK says. A dim plane is saved up
# for a pulse of this length, as far as that does not make it flicker.
_TRUE_PULSE_NS = 300


@dataclass(frozen=True)
class PioPicture:
    compiler: "PioCompiler"
    data: Commands | None  # None if it is black
    is_one_pulse: bool = False  # the PIO leaves no picture lit all the time

    def program(self, lit_share: float) -> bytes:
        if self.data is None or not lit_share:
            return DARK_PROGRAM
        return self.compiler.program(self.data, lit_share)


class PioCompiler:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._refreshes = layout.cycle_refreshes
        self._chain_bytes = ChainBytes(layout.wiring, layout.machine.padding_bytes)
        self._planes = self._planes_by_turn()
        visits = [
            Visit(layout.machine, row, layout.turns.steps) for row in range(layout.wiring.scan)
        ]
        self._visit = visits[0]
        fixed = [[0 if isinstance(word, Gap) else word for word in each.words] for each in visits]
        self._fixed = np.array(fixed, np.uint32)
        self._places = self._places_in_sources()
        self._timed_commands = lru_cache(maxsize=1)(self._pulses_and_rests)

    def pack(self, words: NDArray[np.uint16]) -> PioPicture:
        if not words.any():
            return PioPicture(self, None)
        return PioPicture(self, self._chain_bytes.of(words).view(">u4").astype(np.uint32).ravel())

    def program(self, data: Commands, lit_share: float) -> bytes:
        sources = np.concatenate([self._fixed.ravel(), self._timed_commands(lit_share), data])
        return sources.take(self._places).tobytes()

    def _planes_by_turn(self) -> Clocks:
        """Return the plane that each [turn, step] shows, from 0 for the longest.

        A shared step may have turns to spare, which get a number past the last plane.
        """
        own, shared, period = self._layout.turns
        turn = np.arange(self._refreshes)[:, None]
        own_planes = np.tile(np.arange(own), (self._refreshes, 1))
        return np.hstack([own_planes, own + period * np.arange(shared) + turn % period])

    def _places_in_sources(self) -> NDArray[np.intp]:
        """Return the place of each word of a program, in the sources that `program` joins."""
        wiring = self._layout.wiring
        steps = self._layout.turns.steps
        data_words = self._layout.machine.data_words
        timed_start = self._fixed.size
        data_start = timed_start + self._refreshes * (steps + 1)
        row = np.arange(wiring.scan)
        # Each row is at another point of its turns, so that the panel's light is even in time.
        turn = (np.arange(self._refreshes)[:, None] + row) % self._refreshes

        # The places are by [refresh, row, word of the visit].
        fixed = np.arange(self._fixed.size).reshape(self._fixed.shape)
        places = np.tile(fixed, (self._refreshes, 1, 1))
        is_timed = [word in (Gap.PULSE, Gap.REST) for word in self._visit.words]
        places[..., is_timed] = timed_start + turn[..., None] * (steps + 1) + np.arange(steps + 1)
        plane = np.minimum(self._planes[turn], wiring.planes - 1)
        first_word = data_start + (row[:, None] * wiring.planes + plane) * data_words
        is_data = [word is Gap.DATA for word in self._visit.words]
        data = first_word[..., None] + np.arange(data_words)
        places[..., is_data] = data.reshape(self._refreshes, wiring.scan, -1)
        return places.ravel()

    def _pulses_and_rests(self, lit_share: float) -> Commands:
        """Return, for each turn, the command of each step's pulse and then that of the rest."""
        layout = self._layout
        planes = layout.wiring.planes
        cycle_clocks = self._refreshes * layout.slot_clocks

        # 1. Give each plane its light over the whole cycle.
        lit = np.zeros(self._planes.shape, np.int64)
        level_clocks = min(lit_share, layout.lit_share) * cycle_clocks / (2**planes - 1)
        for plane in range(planes):
            is_its_turn = self._planes == plane
            owed_clocks = int(level_clocks * 2 ** (planes - 1 - plane))
            lit[is_its_turn] = self._pulses(owed_clocks, int(is_its_turn.sum()))
        pulses = np.where(lit, PULSE | (lit - LEAST_PULSE_CLOCKS), WAIT)

        # 2. Spread the time that is left over the rests, so that the rate is the same at any light.
        skipped_clocks = (lit == 0).sum() * (LEAST_WAIT_CLOCKS - PULSE_DARK_CLOCKS)
        used_clocks = self._refreshes * self._visit.dark_clocks + lit.sum() + skipped_clocks
        rests = self._visit.least_rest_clocks + _evenly(cycle_clocks - used_clocks, self._refreshes)
        commands = np.column_stack([pulses, WAIT | (rests - LEAST_WAIT_CLOCKS)])
        return commands.astype(np.uint32).ravel()

    def _pulses(self, owed_clocks: int, turns: int) -> Clocks:
        """Split a plane's light over its turns. A dim one leaves some out, for longer pulses."""
        machine = self._layout.machine
        least_clocks = max(LEAST_PULSE_CLOCKS, machine.clocks(machine.wiring.least_pulse_ns))
        steady_count = math.ceil(self._refreshes * STEADY_HZ / self._layout.hz)
        wanted_count = max(steady_count, owed_clocks // machine.clocks(_TRUE_PULSE_NS))
        count = min(turns, wanted_count, owed_clocks // least_clocks)
        pulses = np.zeros(turns, np.int64)
        if count:
            pulses[np.arange(count) * turns // count] = _evenly(owed_clocks, count)
        return pulses


def _evenly(total: int, count: int) -> Clocks:
    """Return whole numbers that add up to the total, and differ by 1 at most."""
    return np.diff(np.arange(count + 1, dtype=np.int64) * total // count)
