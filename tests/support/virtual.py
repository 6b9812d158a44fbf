"""The real loop on a simulated board, in virtual time."""

import itertools
import random
from pathlib import Path

from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.buses.chain import Chain
from tlcmatrix.daemon.buses.wiring import Wiring
from tlcmatrix.daemon.loop.calibrate import calibrate
from tlcmatrix.daemon.loop.refresh import Loop
from tlcmatrix.daemon.panel.pack import Packer
from tlcmatrix.daemon.panel.sim_light import duty_of
from tlcmatrix.daemon.simulator.sim_board import SimBoard
from tlcmatrix.daemon.simulator.sim_bus import CallCosts, SimBus
from tlcmatrix.frames.leds.encoder import Encoder
from tlcmatrix.frames.leds.words import to_words

# What users report for a call from Python on a Pi 3 to 5, and on the first Zero.
PI, ZERO = CallCosts(3_000, 24_000, 8_000), CallCosts(25_000, 152_000, 60_000)


class LateBus(SimBus):
    """Every wait ends up to `late_ns` late, and the next one by `stall_ns` more."""

    def __init__(self, wiring, board):
        super().__init__(wiring, board)
        self.late_ns, self.stall_ns, self._random = 0, 0, random.Random(1)
        self._stalls = iter(())
        self._next_stall = None

    def stall(self, length_ns, every_ns):
        """From now on, the processor is taken away at a random moment of each period."""
        starts_ns = itertools.count(self.now_ns(), every_ns)
        moments_ns = (at + self._random.randrange(every_ns - length_ns) for at in starts_ns)
        self._stalls = ((at, at + length_ns) for at in moments_ns)
        self._next_stall = next(self._stalls)

    def pass_time(self, duration_ns):
        super().pass_time(duration_ns)
        while self._next_stall and self._next_stall[0] <= self.now_ns():
            super().pass_time(max(0, self._next_stall[1] - self.now_ns()))
            self._next_stall = next(self._stalls)

    def wait_until(self, deadline_ns):
        if deadline_ns > self.now_ns():
            super().wait_until(deadline_ns + self._random.randint(0, self.late_ns) + self.stall_ns)
            self.stall_ns = 0


class Virtual:
    """Each keyword is a table of settings. The gamma is 1 unless they say otherwise."""

    def __init__(self, settings=None, row_off_ns=0, costs=None, cores=4, **tables):
        tables["refresh"] = {"gamma": 1.0} | tables.get("refresh", {})
        self.settings = settings or parse_settings(tables, Path())
        self.encoder = Encoder(self.settings)
        self.wiring = Wiring.of(self.settings, self.encoder.map.chips)
        self.board = SimBoard(self.wiring, row_off_ns)
        self.bus = LateBus(self.wiring, self.board)
        self.bus.costs, self.bus.has_spare_core = costs or CallCosts(), cores > 1
        self.chain = Chain(self.bus, self.wiring)
        self.chain.darken()
        self.timing = calibrate(self.chain)
        self.full_duty = self.timing.lit_share / self.wiring.scan
        self.loop = Loop(self.chain, self.timing.costs)
        self.refresh_hz = self.busy_share = None

    def play(self, picture, brightness=1.0):
        """`picture` is RGB, or grey by [y, x]."""
        rgb = picture[..., None].repeat(3, axis=2) if picture.ndim == 2 else picture
        words = to_words(self.encoder.levels(rgb), self.wiring.planes)
        self.loop.play(Packer(self.wiring).pack(words).program(self.timing.lit_share * brightness))

    def duty(self, refreshes):
        """The share of the time that each [row, output] is lit, over the next refreshes."""
        self.loop.finish_slot()
        self.board.lit_ns.clear()
        start_ns, busy_ns = self.bus.now_ns(), self.bus.busy_ns()
        for _ in range(refreshes):
            self.loop.refresh()
        self.loop.finish_slot()
        elapsed_ns = self.bus.now_ns() - start_ns
        self.refresh_hz = refreshes * 1e9 / elapsed_ns
        self.busy_share = (self.bus.busy_ns() - busy_ns) / elapsed_ns
        return duty_of({key: ns / elapsed_ns for key, ns in self.board.lit_ns.items()}, self.wiring)

    def levels(self, refreshes):
        """The same, with white at full brightness as 255."""
        return self.duty(refreshes) / self.full_duty * 255

    def settle(self):
        """Run for long enough that the loop has followed a change in its costs."""
        for _ in range(8):
            self.duty(8)
            self.loop.adapt()
