"""Our PIO program in `rp2040-pio-emulator`, with its edges played through the simulated board."""

from array import array
from collections import deque
from dataclasses import replace
from itertools import pairwise

import pioemu

from tlcmatrix.daemon.panel.sim_light import duty_of
from tlcmatrix.daemon.pio.device import registers
from tlcmatrix.daemon.pio.program import Machine, high_bits
from tlcmatrix.daemon.simulator.sim_board import SimBoard

CE0, SIN, SCLK = 8, 10, 11
_OUT, _COUNT_DOWN_Y = 0b011, 0x0080


class EmulatedPio:
    """It is set up from the registers that the kernel would be given."""

    def __init__(self, wiring, board=None, instructions=None, setup=None):
        machine = Machine.of(wiring)
        self.wiring, self.board = wiring, board or SimBoard(wiring)
        self.instructions = instructions or machine.instructions()
        divider, _, shifting, pins = setup or registers(machine, 0, len(self.instructions) - 1)
        self.clock_ns = 5 * (divider >> 16)
        self.options = {
            "auto_pull": bool(shifting >> 17 & 1),
            "shift_osr_right": bool(shifting >> 19 & 1),
            "out_base": pins & 31,
            "out_count": pins >> 20 & 63,
            "set_base": pins >> 5 & 31,
            "set_count": pins >> 26 & 7,
            "side_set_base": pins >> 10 & 31,
            "side_set_count": pins >> 29,
        }
        self.pins = list(machine.dark_levels)
        self.state = pioemu.State(pin_values=high_bits(machine.dark_levels))
        self.now_ns = 0
        self.edges = []  # (ns, pin, level)
        self.board.drive_pin(None, False)
        self.board.drive(wiring.dark_levels)

    def play(self, data):
        """Run until the words have run out."""
        words = deque(array("I", data))
        while words or not self._is_starved(self.state):
            self._feed(words)
            steps = pioemu.emulate(
                self.instructions, stop_when=self._stops, initial_state=self.state, **self.options
            )
            for before, self.state in steps:
                self._follow(before, self.state)
            self._leap()

    def duty(self, data):
        """The share of the buffers' time that each [row, output] is lit."""
        self.board.lit_ns.clear()
        start_ns = self.now_ns
        self.play(data)
        self.took_ns = self.now_ns - start_ns
        light = {key: ns / self.took_ns for key, ns in self.board.lit_ns.items()}
        return duty_of(light, self.wiring)

    def _feed(self, words):
        fifo = self.state.transmit_fifo
        while words and len(fifo) < 16:
            fifo.append(words.popleft())

    def _is_starved(self, state):
        is_out = self.instructions[state.program_counter] >> 13 == _OUT
        return is_out and state.output_shift_register.counter >= 32 and not state.transmit_fifo

    def _is_counting(self, state):
        opcode = self.instructions[state.program_counter]
        is_loop = opcode & 0xE0E0 == _COUNT_DOWN_Y and opcode & 31 == state.program_counter
        return is_loop and state.y_register > 0

    def _stops(self, _, state):
        return self._is_starved(state) or self._is_counting(state)

    def _leap(self):
        """Pass over a loop of one instruction that changes no pin, which takes a clock a round."""
        if self._is_counting(self.state):
            self._pass(self.state.y_register)
            self.state = replace(self.state, y_register=0)

    def _follow(self, before, after):
        if before.program_counter == after.program_counter:
            return  # The emulator spends a clock on each pull, which the chip does beforehand.
        for pin in self.pins:
            level = bool(after.pin_values >> pin & 1)
            if level != bool(before.pin_values >> pin & 1):
                self.edges.append((self.now_ns, pin, level))
                if pin == SCLK and level:
                    self.board.shift_bits(after.pin_values >> SIN & 1, 1)
                elif pin not in (SIN, SCLK):
                    is_select = pin == CE0 and self.wiring.latch_pin is None
                    self.board.drive_pin(None if is_select else pin, level)
        self._pass(after.clock - before.clock)

    def _pass(self, clocks):
        self.board.advance(clocks * self.clock_ns)
        self.now_ns += clocks * self.clock_ns

    def shortest_ns(self, pin, level):
        """The shortest time for which a pin has kept this level."""
        own = [(ns, to) for ns, each, to in self.edges if each == pin]
        return min(end - ns for (ns, to), (end, _) in pairwise(own) if to == level)
