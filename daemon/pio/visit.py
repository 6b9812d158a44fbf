"""The commands of one visit to a row: select it, show some planes, and rest."""

from enum import Enum, auto

from .program import LEAST_WAIT_CLOCKS, PINS_CLOCKS, PULSE_DARK_CLOCKS, WAIT, Machine

# The slowest of the chips keeps its outputs on for so long after BLANK has risen.
_OUTPUTS_OFF_NS = 135
# A CD4017 on 3.3 V needs some 500 ns on its clock and its reset.
_COUNTER_PULSE_NS = 1000


class Gap(Enum):
    """A place in the commands that the picture or the brightness fills."""

    DATA = auto()
    PULSE = auto()
    REST = auto()


class Visit:
    """A *step* shifts one plane, latches it and gives it a pulse. Every row's visit is as long."""

    def __init__(self, machine: Machine, row: int, steps: int) -> None:
        self._machine = machine
        self._row_levels: dict[int, bool] = {}
        self.words: list[int | Gap] = []
        self.dark_clocks = 0  # with the shortest rest
        self.least_rest_clocks = max(LEAST_WAIT_CLOCKS, machine.clocks(_OUTPUTS_OFF_NS))
        self._select(row)
        for step in range(steps):
            self._step(is_first=step == 0)
        self.words.append(Gap.REST)
        self.dark_clocks += self.least_rest_clocks

    def _select(self, row: int) -> None:
        machine = self._machine
        selection = machine.wiring.row_selection(row)
        for levels in selection:
            self._row_levels = levels
            self._set_pins({})
            if levels is not selection[-1]:
                self._wait(machine.clocks(_COUNTER_PULSE_NS))
        if selection:
            # The first shift is a part of the dead time.
            self._wait(machine.clocks(machine.wiring.dead_time_ns) - machine.shift_clocks)

    def _step(self, is_first: bool) -> None:
        machine = self._machine
        wiring = machine.wiring
        if wiring.is_latch_on_blank and not is_first:
            # The latch is open now, so new data must not reach outputs that are still on.
            self._wait(machine.clocks(_OUTPUTS_OFF_NS))
        self.words += [machine.shift_word, *[Gap.DATA] * machine.data_words]
        self.dark_clocks += machine.shift_clocks
        if not wiring.is_latch_on_blank:
            self._set_pins(machine.latch_levels(True))
            self._set_pins({})
        if is_first and wiring.row_register_bytes:
            # Rows that hang on the chain change only as the data is latched.
            self._wait(machine.clocks(wiring.dead_time_ns))
        self.words.append(Gap.PULSE)
        self.dark_clocks += PULSE_DARK_CLOCKS

    def _set_pins(self, levels: dict[int, bool]) -> None:
        self.words.append(self._machine.pins_word(self._row_levels | levels))
        self.dark_clocks += PINS_CLOCKS

    def _wait(self, least_clocks: int) -> None:
        if least_clocks > 0:
            more_clocks = max(0, least_clocks - LEAST_WAIT_CLOCKS)
            self.words.append(WAIT | more_clocks)
            self.dark_clocks += LEAST_WAIT_CLOCKS + more_clocks
