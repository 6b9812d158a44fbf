"""The refresh loop: binary-coded modulation on BLANK, with feedback on each pulse's length."""

from collections.abc import Sequence
from typing import NamedTuple

from ..buses.bus import Action, Clock
from ..buses.chain import Chain
from .program import program_size, shares_size

# Below this share of the time lit, the refresh rate gives way instead of the light.
MIN_LIT_SHARE = 0.52
# How much of a stall a plane pays back, in its own pulses. More would show as a spell of darkness.
_CARRY_PULSES = 2
# A short pulse may take longer over it, or every interrupt would leave its levels too bright.
_INTERRUPT_NS, _CARRY_SHORT_PULSES = 100_000, 20
_GOLDEN_RATIO = 0.618034


class Costs(NamedTuple):
    """What the loop's work takes on this bus."""

    edge_ns: int  # a write to BLANK, and so the shortest pulse
    shift_ns: int  # sending one plane
    step_ns: int = 0  # the dark time around a pulse
    row_ns: int = 0  # the dark time of changing rows

    def shortest_slot_ns(self, steps: int) -> int:
        return int((self.row_ns + self.step_ns * steps) / (1 - MIN_LIT_SHARE))


class _Step:
    """One plane of one row."""

    __slots__ = ("carry_limit_ns", "following", "load", "on_ns", "owed_ns", "shift")

    def __init__(self, chain: Chain, data: memoryview, owed_ns: int) -> None:
        self.load, self.shift = chain.loader(data), chain.shifter(data)
        self.on_ns, self.owed_ns, self.carry_limit_ns = 0.0, float(owed_ns), 0.0
        self.following: _Step | None = None


class Loop:
    def __init__(
        self, chain: Chain, costs: Costs, light: Action | None = None, clock: Clock | None = None
    ) -> None:
        wiring = chain.wiring
        self._chain, self._costs = chain, costs
        self._light, self._clock = light or chain.light, clock or chain.bus.clock
        self._program = memoryview(bytearray(program_size(wiring)))
        self._shares = self._program[: shares_size(wiring)].cast("d")
        data, size = self._program[shares_size(wiring) :], wiring.chain_bytes
        # Each starts at another point of its dither, so dim LEDs do not blink together.
        self._steps = [
            _Step(chain, data[i * size :][:size], -int(i * _GOLDEN_RATIO % 1 * costs.edge_ns / 2))
            for i in range(len(self._shares))
        ]
        self._rows: list[tuple[Action, list[_Step]]] = []
        self._is_steady = False
        self._due_ns = self._clock.now_ns()
        self.slot_ns = wiring.slot_ns
        self.stalls = 0

    @property
    def is_resting(self) -> bool:
        """Dark, or lit without a break: the picture holds with no refreshing."""
        return self._is_steady or not self._rows

    def play(self, program: bytes | bytearray) -> None:
        """Take a program. The next refresh shows it."""
        wiring = self._chain.wiring
        if self.is_resting:
            self._chain.blank()
            # A short spell of darkness must not give the top rows their next turn early.
            self._due_ns = max(self._due_ns, self._clock.now_ns())
        self._program[:] = program
        shares, planes = self._shares.tolist(), wiring.planes
        rows = [shares[start : start + planes] for start in range(0, len(shares), planes)]
        self._is_steady = wiring.scan == 1 and shares[0] >= 1
        # Where the work does not fit, slot and pulses stretch alike, and the light stays the same.
        most_steps = planes - min(row.count(0) for row in rows)
        self.slot_ns = max(wiring.slot_ns, self._costs.shortest_slot_ns(most_steps))
        is_dark = not any(shares)
        self._rows = [
            (select, self._linked(self._steps[row * planes : (row + 1) * planes], rows[row]))
            for row, select in enumerate(self._chain.selectors)
            if not is_dark
        ]

    def _linked(self, steps: list[_Step], shares: Sequence[float]) -> list[_Step]:
        used: list[_Step] = []
        for step, share in zip(steps, shares, strict=True):
            if share:
                step.on_ns = share * self.slot_ns
                step.carry_limit_ns = max(
                    _CARRY_PULSES * max(step.on_ns, self._costs.edge_ns),
                    min(_CARRY_SHORT_PULSES * step.on_ns, _INTERRUPT_NS),
                )
                step.following = None
                if used:
                    used[-1].following = step
                used.append(step)
        return used

    def refresh(self) -> None:
        """Show every row once."""
        if self.is_resting:
            self._rest()
            return
        chain, clock, slot_ns = self._chain, self._clock, self.slot_ns
        now_ns, wait_until, rest_until = clock.now_ns, clock.wait_until, clock.rest_until
        light, blank, blank_to_latch = self._light, chain.blank, chain.blank_to_latch
        edge_ns, shift_ns = self._costs[:2]
        shortest_ns, overlap_ns = edge_ns / 2, shift_ns + edge_ns
        dead_time_ns, row_is_latched = chain.wiring.dead_time_ns, chain.wiring.row_register_bytes

        due_ns = self._due_ns
        if now_ns() - due_ns > slot_ns * len(self._rows):
            # Catching up on more than one refresh would show as a flash.
            self.stalls += 1
            due_ns = now_ns()
        for select, steps in self._rows:
            if steps:
                rest_until(due_ns)
            due_ns += slot_ns
            select()
            selected_ns: int | None = now_ns()
            shifted = None
            for step in steps:
                owed_ns = step.owed_ns + step.on_ns
                if owed_ns < shortest_ns:
                    step.owed_ns = owed_ns
                    continue
                (chain.finish_latch if step is shifted else step.load)()
                if selected_ns is not None:
                    wait_until((now_ns() if row_is_latched else selected_ns) + dead_time_ns)
                    selected_ns = None
                end_pulse = blank
                light()
                lit_ns = now_ns()
                if owed_ns > edge_ns:
                    after = step.following
                    if (
                        owed_ns > overlap_ns
                        and after
                        and after.owed_ns + after.on_ns >= shortest_ns
                    ):
                        after.shift()
                        shifted, end_pulse = after, blank_to_latch
                    wait_until(lit_ns + int(owed_ns) - edge_ns)
                end_pulse()
                owed_ns -= now_ns() - lit_ns
                step.owed_ns = owed_ns if owed_ns > -step.carry_limit_ns else -step.carry_limit_ns
        self._due_ns = due_ns

    def finish_slot(self) -> None:
        """Wait out the last row's slot, which a refresh leaves to its caller's use."""
        self._clock.rest_until(self._due_ns)

    def _rest(self) -> None:
        """Send the data again, which mends a bit that noise has flipped and finds a failed bus."""
        chain, clock = self._chain, self._clock
        chain.darken()
        if self._is_steady:
            chain.blank()
            chain.selectors[0]()
            self._steps[0].load()
            self._light()
        clock.rest_until(clock.now_ns() + self.slot_ns)
