"""Pulses that the processor times, with BLANK on a GPIO.

The clock is read at both edges, and what a pulse ran over is taken from the plane's next pulses.
"""

from ..buses.chain import Chain
from .plan import Costs
from .step import Step

# An overrun of this many pulses is made up at once: the eye adds it to the darkness that follows.
_CARRY_PULSES = 2
# A short pulse may take longer over it, or every interrupt would leave its levels too bright.
_INTERRUPT_NS = 100_000
_CARRY_SHORT_PULSES = 20
# The rest is a debt, and dims its plane by its share of the row's light over this time.
_REPAY_NS = 500_000_000
# Under this share it threatens no limit, and is repaid ever more gently, to keep the greys true.
_SMALL_DEBT = 0.05
# Of the row's light, so that a debt does end. It is a twentieth of a level.
_LEAST_REPAID = 0.0002


class PinPulses:
    def __init__(self, chain: Chain, costs: Costs, is_dark: bool) -> None:
        """With `is_dark` the pulses take their time and leave BLANK high, for timing the loop."""
        self._chain = chain
        self._light = chain.feign_light if is_dark else chain.light
        self._edge_ns = float(costs.edge_ns)
        # A pulse longer than this hides the shifting of the next plane.
        self._overlap_ns = float(costs.shift_ns + costs.edge_ns)
        # Every pulse runs over by a little, and that needs no more than the next pulse to mend.
        self._small_overrun_ns = float(min(_CARRY_PULSES * costs.edge_ns, _INTERRUPT_NS))
        self._repaid_per_ns = 0.0
        self._least_repaid_ns = 0.0
        self.shortest_ns = costs.edge_ns / 2
        self.added_ns = 0.0
        self.most_added_ns = 0.0

    def expect(self, shortest_on_ns: float, row_on_ns: float, duty: float) -> None:
        self._repaid_per_ns = 1 / (duty * _REPAY_NS)
        self._least_repaid_ns = _LEAST_REPAID * row_on_ns

    def give(self, steps: list[Step]) -> float:
        # A local name is quicker to read than an attribute, and this is the innermost loop.
        chain = self._chain
        now_ns = chain.bus.clock.now_ns
        wait_until = chain.bus.clock.wait_until
        light = self._light
        blank = chain.blank
        edge_ns = self._edge_ns
        all_lit_ns = 0.0
        followers = iter(steps)
        next(followers)
        for step in steps:
            following = next(followers, None)
            owed_ns = step.owed_ns
            if owed_ns <= edge_ns:
                light()
                start_ns = now_ns()
                blank()
                lit_ns = float(now_ns() - start_ns)
                if following:
                    following.load()
            elif following and owed_ns > self._overlap_ns:
                light()
                start_ns = now_ns()
                following.shift()
                wait_until(start_ns + int(owed_ns - edge_ns))
                chain.blank_to_latch()
                lit_ns = float(now_ns() - start_ns)
                chain.finish_latch()
            else:
                wait_ns = int(owed_ns - edge_ns)
                light()
                start_ns = now_ns()
                wait_until(start_ns + wait_ns)
                blank()
                lit_ns = float(now_ns() - start_ns)
                if following:
                    following.load()
            all_lit_ns += lit_ns
            step.owed_ns = owed_ns - lit_ns
            if step.debt_ns or lit_ns - owed_ns > self._small_overrun_ns:
                self._settle(step, owed_ns)
        return all_lit_ns

    def _settle(self, step: Step, wanted_ns: float) -> None:
        """Split what a step has had too much into what its next pulse makes up, and a debt."""
        over_ns = -step.owed_ns
        if over_ns > _INTERRUPT_NS:
            self.added_ns += over_ns
            self.most_added_ns = max(self.most_added_ns, over_ns)

        # 1. The instalment on the old debt. As much as the pulse is half of the plane's light.
        pulse_ns = max(wanted_ns, self._edge_ns)
        share = step.debt_ns * self._repaid_per_ns
        gentle_share = share * share / (share + _SMALL_DEBT)
        instalment_ns = min(self._least_repaid_ns + pulse_ns * gentle_share, pulse_ns, step.debt_ns)

        # 2. The next pulses make up as much as they can without a dark spell that would show.
        made_up_ns = over_ns + instalment_ns
        if made_up_ns > self._small_overrun_ns:
            made_up_ns = min(made_up_ns, self._most_at_once_ns(step))

        # 3. The rest is the new debt.
        step.owed_ns = -made_up_ns
        step.debt_ns += over_ns - made_up_ns
        if step.debt_ns < 1:
            step.debt_ns = 0.0

    def _most_at_once_ns(self, step: Step) -> float:
        """Return the most light that a step's next pulses may give up."""
        own_pulses_ns = _CARRY_PULSES * max(step.on_ns, self._edge_ns)
        one_interrupt_ns = min(_CARRY_SHORT_PULSES * step.on_ns, _INTERRUPT_NS)
        return max(own_pulses_ns, one_interrupt_ns)
