"""The refresh loop: binary-coded modulation on BLANK.

Each row has a slot of time. In it, each of the row's planes is lit for a pulse whose length is
that plane's weight. All that does not change between refreshes is worked out in `play`.
"""

from collections.abc import Iterator, Sequence
from itertools import cycle
from operator import attrgetter

from ..buses.bus import Action
from ..buses.chain import Chain
from .gauge import Gauge
from .pin_pulses import PinPulses
from .plan import Costs, Plan, plan, turns
from .program import program_size, shares_size
from .pulses import Pulses
from .step import Step
from .uart_pulses import UartPulses

_GOLDEN_RATIO = 0.618034
# Text in a few colours has fewer.
_PLANES_OF_GREYS = 4
_DEBT_OF = attrgetter("debt_ns")

# A row's steps, for one refresh after another. It is empty for a row that is dark.
_Turns = Iterator[tuple[Step, ...]]


class Loop:
    def __init__(self, chain: Chain, costs: Costs, is_dark: bool = False) -> None:
        """With `is_dark` it takes its time and leaves BLANK high, so that it can be timed."""
        self._chain = chain
        self._clock = chain.bus.clock
        self.pulses: Pulses
        if uart := chain.bus.uart:
            self.pulses = UartPulses(chain, uart, costs, is_dark)
        else:
            self.pulses = PinPulses(chain, costs, is_dark)
        self.gauge = Gauge(self._clock, costs)
        self._program = memoryview(bytearray(program_size(chain.wiring)))
        self._shares = self._program[: shares_size(chain.wiring)].cast("d")
        self._steps_by_row = self._new_steps()
        self._rows: list[tuple[Action, _Turns]] = []
        self._is_steady = False
        self._due_ns = self._clock.now_ns()
        self._refreshes = 0
        self._duty = 0.0  # the share of all time that the brightest row is lit
        self.planes = 0  # the most that a row of this picture has
        self.plan = Plan(chain.wiring.slot_ns, 0)
        self.stalls = 0
        self.taken_ns = 0.0  # the light of the refreshes that stalls have cost

    @property
    def is_resting(self) -> bool:
        """Whether it is dark, or lit all the time: then the picture holds with no refreshing."""
        return self._is_steady or not self._rows

    @property
    def is_worth_a_core(self) -> bool:
        """Whether spinning in place of sleeping could make the picture better.

        Late wakes spoil only greys that the processor times. A loop that is short of time must
        leave some to others.
        """
        wiring = self._chain.wiring
        has_greys = self.planes >= _PLANES_OF_GREYS and not self.is_resting
        return has_greys and not wiring.uart and self.plan.slot_ns == wiring.slot_ns

    @property
    def next_refresh_ns(self) -> int:
        """When the next refresh is due, or the time now if that is later."""
        return max(self._due_ns, self._clock.now_ns())

    def row_debts_ns(self) -> list[float]:
        """The light that stalls have added to each row, and that is not yet repaid."""
        return [sum(map(_DEBT_OF, steps)) for steps in self._steps_by_row]

    def play(self, program: bytes | bytearray) -> None:
        """Take a program. The next refresh shows it."""
        if self.is_resting:
            self._chain.blank()
            # A short spell of darkness must not give the top rows their next turn early.
            self._due_ns = self.next_refresh_ns
        self._program[:] = program
        self._is_steady = self._chain.wiring.scan == 1 and self._shares[0] >= 1
        self._lay_out()

    def adapt(self) -> None:
        """Follow the machine's speed. Call it about ten times a second."""
        if self.gauge.look() and not self.is_resting and self._planned() != self.plan:
            self._lay_out()

    def refresh(self) -> None:
        """Show every row once."""
        if self.is_resting:
            self._rest()
            return
        # A local name is quicker to read than an attribute.
        clock = self._clock
        now_ns = clock.now_ns
        wiring = self._chain.wiring
        slot_ns = self.plan.slot_ns
        shortest_ns = self.pulses.shortest_ns
        give = self.pulses.give
        note_row = self.gauge.rows.append
        dead_time_ns = wiring.dead_time_ns
        has_row_register = bool(wiring.row_register_bytes)

        due_ns = self._due_ns
        late_ns = now_ns() - due_ns
        if late_ns > slot_ns * wiring.scan:
            # Catching up on more than one refresh would show as a flash.
            self.stalls += 1
            self.taken_ns += late_ns * self._duty * wiring.scan
            due_ns += late_ns
        # A sleep costs a Pi Zero as much as a step, so a row may start up to a slot early. Not the
        # first, which keeps the refreshes evenly spaced.
        most_early_ns = 0
        for select, row_turns in self._rows:
            row_due_ns = due_ns
            due_ns += slot_ns
            earning = next(row_turns, ())
            start_ns = now_ns()
            if earning and row_due_ns - start_ns > most_early_ns:
                clock.rest_until(row_due_ns)
                start_ns = now_ns()
            if earning:
                most_early_ns = slot_ns
            select()
            selected_ns = now_ns()
            # A step that is owed less than the shortest pulse saves up for a later refresh.
            steps = []
            for step in earning:
                step.owed_ns += step.on_ns
                if step.owed_ns >= shortest_ns:
                    steps.append(step)
            if not steps:
                continue
            steps[0].load()
            if has_row_register:
                # Rows that hang on the chain change only as the data is latched.
                selected_ns = now_ns()
            if now_ns() - selected_ns < dead_time_ns:
                clock.wait_until(selected_ns + dead_time_ns)
            lit_ns = give(steps)
            note_row((len(earning), now_ns() - start_ns - lit_ns))
        self._due_ns = due_ns
        self._refreshes += 1

    def finish_slot(self) -> None:
        """Wait out the last row's slot, which a refresh leaves to its caller's use."""
        self._clock.rest_until(self._due_ns)

    def _new_steps(self) -> list[list[Step]]:
        """Make a step for each row and plane. Each sends its own part of the program's buffer."""
        wiring = self._chain.wiring
        data = self._program[shares_size(wiring) :]
        size = wiring.chain_bytes
        steps = []
        for index in range(wiring.scan * wiring.planes):
            # Each starts at another point of its dither, so dim LEDs do not blink together.
            phase = 2 * (index * _GOLDEN_RATIO % 1) - 1
            own_data = data[index * size : (index + 1) * size]
            steps.append(Step(self._chain, own_data, phase * self.pulses.shortest_ns))
        return [steps[at : at + wiring.planes] for at in range(0, len(steps), wiring.planes)]

    def _planned(self) -> Plan:
        wiring = self._chain.wiring
        return plan(wiring, self.gauge.costs, self.planes, self._duty * wiring.scan)

    def _lay_out(self) -> None:
        """Choose the plan for the program, and give each row its steps."""
        wiring = self._chain.wiring
        shares = self._shares.tolist()
        by_row = [shares[at : at + wiring.planes] for at in range(0, len(shares), wiring.planes)]
        self.planes = wiring.planes - min(row.count(0) for row in by_row)
        self._duty = max(map(sum, by_row)) / wiring.scan
        self._rows = []
        if not self.planes:
            return
        self.plan = self._planned()
        shortest_on_ns = min(filter(None, shares)) * self.plan.slot_ns
        row_on_ns = self._duty * wiring.scan * self.plan.slot_ns
        self.pulses.expect(shortest_on_ns, row_on_ns, self._duty)
        for row, select in enumerate(self._chain.selectors):
            used = self._used_steps(self._steps_by_row[row], by_row[row])
            # Each row is at another point of its turns, so that the panel's light is even in time.
            self._rows.append((select, self._turns(used, first_turn=self._refreshes + row + 1)))

    def _used_steps(self, steps: list[Step], shares: Sequence[float]) -> list[Step]:
        """Give a row's steps their light, and return those that have any."""
        slot_ns = self.plan.slot_ns
        used = []
        orphaned_ns = 0.0
        for step, share in zip(steps, shares, strict=True):
            if share:
                step.on_ns = share * slot_ns
                used.append(step)
            elif step.debt_ns:
                orphaned_ns += step.debt_ns
                step.debt_ns = 0.0
        # A new picture forgives no debt.
        (used or steps)[0].debt_ns += orphaned_ns
        return used

    def _turns(self, used: list[Step], first_turn: int) -> _Turns:
        """Let a row's steps take turns as the plan says. One that waits is lit for longer."""
        cycles = []
        for planes in turns(len(used), self.plan.steps, self.plan.shares_a_step):
            if len(planes) == 1:
                cycles.append(cycle((used[planes[0]],)))
                continue
            for plane in set(planes):
                used[plane].on_ns *= len(planes) // planes.count(plane)
            first = first_turn % len(planes)
            cycles.append(cycle([used[plane] for plane in planes[first:] + planes[:first]]))
        return zip(*cycles, strict=True)

    def _rest(self) -> None:
        """Send the data again, which mends a bit that noise has flipped and finds a failed bus."""
        chain = self._chain
        if self._is_steady:
            chain.blank()
            chain.selectors[0]()
            self._steps_by_row[0][0].load()
            chain.light()
        else:
            chain.darken()
        self._clock.rest_until(self._clock.now_ns() + chain.wiring.slot_ns)
