"""What a board does with the kernel's events. It follows the data sheets, and shares no code with
the product or its simulator."""

from collections import Counter
from typing import NamedTuple

from board import ROW_PINS, WIDTH

_WORD_BYTES, _ROW_REGISTER_BYTES = WIDTH // 8, 2
_TRACE_STEP_S = 1e-6


class Pulse(NamedTuple):
    start_s: float
    lit_s: float
    rows: tuple | None
    word: int | None
    """Bit x is column x. Like the rows, it is None if the trace has not shown it."""


def low_bits(data):
    """In 8N1 a byte's start bit is low, and its stop bit high."""
    return sum(9 - byte.bit_count() for byte in data)


class Chips:
    """Plays the events. From power-on it knows that all is random; otherwise it joins a running
    loop, and judges from the first pulse whose data and row it has seen arrive."""

    def __init__(self, board, events, baud=None, from_power_on=False):
        self.board, self.events, self.pulses, self.faults = board, events, [], {}
        self._bit_s = baud and 1 / baud
        self._is_judging = from_power_on
        self._levels = {board.blank: True} if from_power_on else {}
        self._register = [None] * (_ROW_REGISTER_BYTES + _WORD_BYTES)
        self.word = self._row_bits = self._count = None
        self._lit_since_s, self._sending_until_s, self._row_changed_s = None, 0.0, 0.0
        for self._at, (self._now_s, kind, value) in enumerate(events):
            was_lit, word, rows = self._is_lit, self.word, self._rows
            getattr(self, f"_on_{kind}")(value)
            if board.chip != "TLC59281" and self._levels.get(board.latch_pin):
                self.word = _number(self._register[_ROW_REGISTER_BYTES:])
            if rows not in (self._rows, None):
                self._row_changed_s = self._now_s
                self._fault("the row changes while lit", was_lit)
            self._fault("the data changes while lit", was_lit and word != self.word)

    def whole_refreshes(self):
        """The pulses from the first to the last showing of the word that is lit the longest."""
        totals = Counter()
        for pulse in self.pulses:
            totals[pulse.rows, pulse.word] += pulse.lit_s
        ((longest, _),) = totals.most_common(1)
        places = [i for i, pulse in enumerate(self.pulses) if (pulse.rows, pulse.word) == longest]
        return self.pulses[places[0] : places[-1] + 1]

    def duties(self):
        """The share of the time that each LED is lit, row by row."""
        *pulses, last = self.whole_refreshes()
        lit_s = [0.0] * WIDTH * self.board.height
        for pulse in pulses:
            for row in pulse.rows or ():
                for x in range(WIDTH):
                    lit_s[row * WIDTH + x] += pulse.lit_s * (pulse.word >> x & 1)
        return [each / (last.start_s - pulses[0].start_s) for each in lit_s]

    @property
    def signalled_s(self):
        return next(event.time_s for event in self.events if event.kind == "signal")

    def lit_after_signal_s(self):
        """How long the pulse that the first signal fell into went on."""
        at_s = self.signalled_s
        pulse = [pulse for pulse in self.pulses if pulse.start_s <= at_s][-1]
        return pulse.start_s + pulse.lit_s - at_s

    @property
    def _is_lit(self):
        return self._lit_since_s is not None or self._now_s < self._sending_until_s

    @property
    def _rows(self):
        board = self.board
        levels = [self._levels.get(pin) for pin in ROW_PINS[board.rows]]
        if board.rows == "none":
            return (0,)
        if board.rows == "counter":
            return None if self._count is None else (self._count,)
        if board.rows == "shift":
            bits = self._row_bits
            levels = [None if bits is None else bool(bits >> row & 1) for row in range(8)]
        if None in levels:
            return None
        active = tuple(i for i, level in enumerate(levels) if level != board.active_low)
        return (sum(1 << i for i in active),) if board.rows == "address" else active

    def _fault(self, name, has_happened):
        """Each kind is kept once, with the events that led to it."""
        if has_happened and self._is_judging:
            lead_up = self.events[max(0, self._at - 6) : self._at + 1]
            self.faults.setdefault(name, [f"{t:.6f} {kind} {value}" for t, kind, value in lead_up])

    def _light(self):
        is_known = self.word is not None and self._rows is not None
        self._is_judging |= is_known
        self._fault("random data or a random row is lit", not is_known and self.word != 0)
        self._fault("two rows are lit", len(self._rows or ()) > 1)
        waited_s = self._now_s - self._row_changed_s + _TRACE_STEP_S
        is_early = self.board.height > 1 and waited_s < self.board.dead_time_us / 1e6
        self._fault("the dead time is cut short", is_early and self.word)

    def _add_pulse(self, start_s, lit_s):
        if self._is_judging:
            self.pulses.append(Pulse(start_s, lit_s, self._rows, self.word))

    def _on_pin(self, value):
        pin, level = value
        if pin == self.board.blank and self.board.blank_inverted:
            level = not level
        before, self._levels[pin] = self._levels.get(pin), level
        if level == before:
            return
        if pin == self.board.blank and level:
            self._on_end(None)
        elif pin == self.board.blank:
            self._lit_since_s = self._now_s
            self._light()
        elif pin == self.board.latch_pin and level:
            self._fault("LAT rises while lit", self._is_lit)
            self._row_bits = _number(self._register[:_ROW_REGISTER_BYTES])
            if self.board.chip == "TLC59281":
                self.word = _number(self._register[_ROW_REGISTER_BYTES:])
                self._register[_ROW_REGISTER_BYTES:] = [None] * _WORD_BYTES
        elif self.board.rows == "counter" and level:
            clock, reset = ROW_PINS["counter"]
            if pin == reset:
                self._count = 0
            elif pin == clock and self._count is not None and not self._levels.get(reset):
                self._count += 1

    def _on_shift(self, data):
        self._register = [*self._register, *data][len(data) :]

    def _on_send(self, data):
        if data and self.board.has_uart:
            self._light()
            start_s = max(self._now_s, self._sending_until_s)
            self._sending_until_s = start_s + 10 * len(data) * self._bit_s
            self._add_pulse(start_s, low_bits(data) * self._bit_s)

    def _on_empty(self, _):
        # QEMU's UART takes no time. A real one would say this only once the last bit is out.
        self._sending_until_s = 0.0

    def _on_signal(self, _):
        pass

    def _on_end(self, _):
        if self._lit_since_s is not None:
            self._add_pulse(self._lit_since_s, self._now_s - self._lit_since_s)
        self._lit_since_s = None


def _number(register):
    """The byte that was sent first has gone farthest, and its first bit is in OUT15."""
    return None if None in register else int.from_bytes(bytes(register), "big")
