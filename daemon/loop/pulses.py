"""How one pulse of light is timed: by the processor on a GPIO, or by a UART."""

from typing import Protocol

from ..buses.bus import BAUDS, Transmitter
from ..buses.chain import Chain
from .plan import Costs

# An overrun of this many pulses is made up at once: the eye adds it to the darkness that follows.
_CARRY_PULSES = 2
# A short pulse may take longer over it, or every interrupt would leave its levels too bright.
_INTERRUPT_NS, _CARRY_SHORT_PULSES = 100_000, 20
# The rest is a debt, and dims its plane by its share of the row's light over this time.
_REPAY_NS = 500_000_000
# Under this share it threatens no limit, and is repaid ever more gently, to keep the greys true.
_SMALL_DEBT = 0.05
# Of the row's light, so that a debt does end. It is a twentieth of a level.
_LEAST_REPAID = 0.0002

_LOW_BITS, _FRAME_BITS, _FIFO_BYTES = 9, 10, 16
# Its start bit and the zeros that follow keep each of these low for as many bits as its index.
_LAST_BYTE = (b"", *(bytes([0xFF << zeros & 0xFF]) for zeros in range(8)))
# Each 8 bytes cost an interrupt, so a picture of long pulses gets a rate that makes them this long.
_ENOUGH_BITS = 128


class Step:
    """One plane of one row."""

    __slots__ = ("debt_ns", "load", "on_ns", "owed_ns", "shift")

    def __init__(self, chain: Chain, data: memoryview, owed_ns: float) -> None:
        self.load, self.shift = chain.loader(data), chain.shifter(data)
        self.on_ns = 0.0
        self.owed_ns = owed_ns  # what its next pulse must give
        self.debt_ns = 0.0  # light that a stall added, to be taken from later pulses


class Pulses(Protocol):
    shortest_ns: float  # less than this waits for a later refresh
    spent_ns: float  # the time that all pulses took
    added_ns: float  # all the light that stalls added
    most_added_ns: float  # the most that one stall added

    def expect(self, shortest_on_ns: float, row_on_ns: float, duty: float) -> None:
        """A new program: its shortest pulse; its brightest row's light, and share of all time."""

    def give(self, step: Step, following: Step | None) -> bool:
        """Light what is latched, and return dark. True if `following` was shifted in meanwhile."""


class PinPulses:
    """It reads the clock at both edges, and takes an overrun from the same plane's next pulses."""

    def __init__(self, chain: Chain, costs: Costs, is_dark: bool) -> None:
        clock = chain.bus.clock
        self._now_ns, self._wait_until = clock.now_ns, clock.wait_until
        self._light = chain.feign_light if is_dark else chain.light
        self._blank, self._blank_to_latch = chain.blank, chain.blank_to_latch
        self._edge_ns, self._overlap_ns = costs.edge_ns, costs.shift_ns + costs.edge_ns
        self._repaid_per_ns = self._least_repaid_ns = 0.0
        self.shortest_ns = costs.edge_ns / 2
        self.spent_ns = self.added_ns = self.most_added_ns = 0.0

    def expect(self, shortest_on_ns: float, row_on_ns: float, duty: float) -> None:
        self._repaid_per_ns = 1 / (duty * _REPAY_NS)
        self._least_repaid_ns = _LEAST_REPAID * row_on_ns

    def give(self, step: Step, following: Step | None) -> bool:
        owed_ns, now_ns, end, is_shifted = step.owed_ns, self._now_ns, self._blank, False
        is_long, end_early_ns = owed_ns > self._edge_ns, int(owed_ns) - self._edge_ns
        self._light()
        start_ns = now_ns()
        if is_long:
            if following and owed_ns > self._overlap_ns:
                following.shift()
                end, is_shifted = self._blank_to_latch, True
            self._wait_until(start_ns + end_early_ns)
        end()
        lit_ns = now_ns() - start_ns
        self.spent_ns += lit_ns
        step.owed_ns = left_ns = owed_ns - lit_ns
        if step.debt_ns or left_ns < -step.on_ns or left_ns < -_INTERRUPT_NS:
            self._settle(step, owed_ns)
        return is_shifted

    def _settle(self, step: Step, wanted_ns: float) -> None:
        over_ns, on_ns = -step.owed_ns, step.on_ns
        if over_ns > _INTERRUPT_NS:
            self.added_ns += over_ns
            self.most_added_ns = max(self.most_added_ns, over_ns)
        share, pulse_ns = step.debt_ns * self._repaid_per_ns, max(wanted_ns, self._edge_ns)
        repaid_ns = self._least_repaid_ns + pulse_ns * share * share / (share + _SMALL_DEBT)
        # As much as the pulse itself is half of the plane's light, and the most that is taken.
        due_ns = over_ns + min(step.debt_ns, repaid_ns, pulse_ns)
        at_once_ns = max(
            _CARRY_PULSES * max(on_ns, self._edge_ns),
            min(_CARRY_SHORT_PULSES * on_ns, _INTERRUPT_NS),
        )
        step.owed_ns = -min(due_ns, at_once_ns)
        step.debt_ns += over_ns + step.owed_ns
        if step.debt_ns < 1:
            step.debt_ns = 0.0


class UartPulses:
    """A stall can only add darkness. Each pulse's rounding is carried to the next refresh."""

    def __init__(self, chain: Chain, uart: Transmitter, costs: Costs, is_dark: bool) -> None:
        clock = chain.bus.clock
        self._now_ns, self._wait_until = clock.now_ns, clock.wait_until
        self._chain, self._uart, self._is_dark = chain, uart, is_dark
        self._edge_ns = costs.edge_ns
        self._baud, self._bit_ns = 0, 1.0
        self.shortest_ns = self.spent_ns = self.added_ns = self.most_added_ns = 0.0

    def expect(self, shortest_on_ns: float, row_on_ns: float, duty: float) -> None:
        enough = (baud for baud in BAUDS if baud * shortest_on_ns >= _ENOUGH_BITS * 1e9)
        if (baud := min(enough, default=max(BAUDS))) != self._baud:
            self._baud, self._bit_ns = baud, self._uart.set_baud(baud)
            self.shortest_ns = self._bit_ns / 2

    def give(self, step: Step, following: Step | None) -> bool:
        bit_ns = self._bit_ns
        bits = int(step.owed_ns / bit_ns + 0.5)
        data = bytes(bits // _LOW_BITS) + _LAST_BYTE[bits % _LOW_BITS]
        self._chain.transmit(b"" if self._is_dark else data)
        end_ns = self._now_ns() + int(len(data) * _FRAME_BITS * bit_ns)
        step.owed_ns -= bits * bit_ns
        # The last byte may be mostly dark, so plans must allow for all of it.
        self.spent_ns += (len(data) - 1) * _FRAME_BITS * bit_ns
        if following:
            following.shift()
        self._wait_until(end_ns - self._edge_ns)
        self._chain.await_dark(len(data) > _FIFO_BYTES)
        return following is not None


def pulses_of(chain: Chain, costs: Costs, is_dark: bool) -> Pulses:
    """With `is_dark` they take their time and leave BLANK high, for timing the loop."""
    if uart := chain.bus.uart:
        return UartPulses(chain, uart, costs, is_dark)
    return PinPulses(chain, costs, is_dark)
