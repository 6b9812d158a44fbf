"""The refresh loop: binary-coded modulation on BLANK."""

from collections.abc import Sequence

from ..buses.bus import Action
from ..buses.chain import Chain
from .gauge import Gauge
from .plan import Costs, Plan, plan, turns
from .program import program_size, shares_size
from .pulses import Step, pulses_of

_GOLDEN_RATIO = 0.618034
# Text in a few colours has fewer.
_PLANES_OF_GREYS = 4

# The planes that one step of a row shows, in one refresh after another.
_Turns = list[Step]


class Loop:
    def __init__(self, chain: Chain, costs: Costs, is_dark: bool = False) -> None:
        wiring = chain.wiring
        self._chain, self._clock = chain, chain.bus.clock
        self.pulses, self.gauge = pulses_of(chain, costs, is_dark), Gauge(self._clock, costs)
        self._program = memoryview(bytearray(program_size(wiring)))
        self._shares = self._program[: shares_size(wiring)].cast("d")
        data, size = self._program[shares_size(wiring) :], wiring.chain_bytes
        # Each starts at another point of its dither, so dim LEDs do not blink together.
        phases = [2 * (i * _GOLDEN_RATIO % 1) - 1 for i in range(len(self._shares))]
        self._steps = [
            Step(chain, data[i * size :][:size], phase * self.pulses.shortest_ns)
            for i, phase in enumerate(phases)
        ]
        self._rows: list[tuple[Action, list[_Turns]]] = []
        self._is_steady = False
        self._due_ns = self._clock.now_ns()
        self._refreshes, self._duty = 0, 0.0
        self.planes = 0  # the most that a row of this picture has
        self.plan = Plan(wiring.slot_ns, 0)
        self.stalls = 0
        self.taken_ns = 0.0  # the light of the refreshes that stalls have cost

    @property
    def is_resting(self) -> bool:
        """Dark, or lit all the time: the picture holds with no refreshing."""
        return self._is_steady or not self._rows

    @property
    def is_worth_a_core(self) -> bool:
        """Late wakes spoil only greys that the processor times. A loop that is short of time must
        leave some to others."""
        wiring = self._chain.wiring
        has_greys = self.planes >= _PLANES_OF_GREYS and not self.is_resting
        return has_greys and not wiring.uart and self.plan.slot_ns == wiring.slot_ns

    @property
    def debt_ns(self) -> float:
        return sum(step.debt_ns for step in self._steps)

    def worst_debt_ns(self) -> float:
        """What a row would owe after one more stall like the worst since the last call."""
        planes, debts_ns = self._chain.wiring.planes, [step.debt_ns for step in self._steps]
        rows_ns = [sum(debts_ns[at : at + planes]) for at in range(0, len(debts_ns), planes)]
        stall_ns, self.pulses.most_added_ns = self.pulses.most_added_ns, 0.0
        return max(rows_ns) + stall_ns

    def play(self, program: bytes | bytearray) -> None:
        """Take a program. The next refresh shows it."""
        if self.is_resting:
            self._chain.blank()
            # A short spell of darkness must not give the top rows their next turn early.
            self._due_ns = max(self._due_ns, self._clock.now_ns())
        self._program[:] = program
        self._is_steady = self._chain.wiring.scan == 1 and self._shares[0] >= 1
        self._lay_out()

    def adapt(self) -> None:
        """Follow the machine's speed. Call it about ten times a second."""
        if self.gauge.look() and not self.is_resting and self._planned() != self.plan:
            self._lay_out()

    def _planned(self) -> Plan:
        wiring = self._chain.wiring
        return plan(wiring, self.gauge.costs, self.planes, self._duty * wiring.scan)

    def _lay_out(self) -> None:
        wiring, shares = self._chain.wiring, self._shares.tolist()
        planes = wiring.planes
        rows = [shares[start : start + planes] for start in range(0, len(shares), planes)]
        self.planes = planes - min(row.count(0) for row in rows)
        self._duty = max(map(sum, rows)) / wiring.scan
        self._rows = []
        if self.planes:
            self.plan = self._planned()
            shortest_on_ns = min(filter(None, shares)) * self.plan.slot_ns
            row_on_ns = self._duty * wiring.scan * self.plan.slot_ns
            self.pulses.expect(shortest_on_ns, row_on_ns, self._duty)
            self._rows = [
                (select, self._row(self._steps[row * planes : (row + 1) * planes], rows[row]))
                for row, select in enumerate(self._chain.selectors)
            ]

    def _row(self, steps: list[Step], shares: Sequence[float]) -> list[_Turns]:
        slot_ns, most_steps, shares_a_step = self.plan
        used, orphaned_ns = [], 0.0
        for step, share in zip(steps, shares, strict=True):
            if share:
                step.on_ns = share * slot_ns
                used.append(step)
            else:
                orphaned_ns, step.debt_ns = orphaned_ns + step.debt_ns, 0.0
        # A new picture forgives no debt.
        (used or steps)[0].debt_ns += orphaned_ns
        row = []
        for planes in turns(len(used), most_steps, shares_a_step):
            if len(planes) > 1:
                for plane in set(planes):
                    used[plane].on_ns *= len(planes) // planes.count(plane)
            row.append([used[plane] for plane in planes])
        return row

    def refresh(self) -> None:
        """Show every row once."""
        if self.is_resting:
            self._rest()
            return
        chain, clock, pulses, gauge = self._chain, self._clock, self.pulses, self.gauge
        now_ns, give, finish_latch = clock.now_ns, pulses.give, chain.finish_latch
        dead_time_ns, row_is_latched = chain.wiring.dead_time_ns, chain.wiring.row_register_bytes
        slot_ns, shortest_ns = self.plan.slot_ns, pulses.shortest_ns

        due_ns = self._due_ns
        if (late_ns := now_ns() - due_ns) > slot_ns * len(self._rows):
            # Catching up on more than one refresh would show as a flash.
            self.stalls += 1
            self.taken_ns += late_ns * self._duty * len(self._rows)
            due_ns += late_ns
        self._refreshes += 1
        # Each row is at another point of its turns, so that the panel's light is even in time.
        for turn, (select, row) in enumerate(self._rows, self._refreshes):
            if row:
                clock.rest_until(due_ns)
            due_ns += slot_ns
            start_ns = now_ns() - pulses.spent_ns
            select()
            selected_ns = now_ns()
            steps = []
            for planes in row:
                step = planes[turn % len(planes)]
                step.owed_ns += step.on_ns
                if step.owed_ns >= shortest_ns:
                    steps.append(step)
            if not steps:
                continue
            step = steps[0]
            step.load()
            clock.wait_until((now_ns() if row_is_latched else selected_ns) + dead_time_ns)
            for following in steps[1:]:
                (finish_latch if give(step, following) else following.load)()
                step = following
            give(step, None)
            gauge.dark_rows.append((len(row), now_ns() - pulses.spent_ns - start_ns))
            gauge.rows += 1
            gauge.steps += len(row)
        self._due_ns = due_ns

    def finish_slot(self) -> None:
        """Wait out the last row's slot, which a refresh leaves to its caller's use."""
        self._clock.rest_until(self._due_ns)

    def _rest(self) -> None:
        """Send the data again, which mends a bit that noise has flipped and finds a failed bus."""
        chain, clock = self._chain, self._clock
        if self._is_steady:
            chain.blank()
            chain.selectors[0]()
            self._steps[0].load()
            chain.light()
        else:
            chain.darken()
        clock.rest_until(clock.now_ns() + chain.wiring.slot_ns)
