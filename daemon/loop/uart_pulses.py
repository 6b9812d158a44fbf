"""Pulses that a UART times: BLANK is low for as many bits as are sent low.

A stall can only add darkness. Each pulse's rounding is carried to the next refresh.
"""

from ..buses.bus import BAUDS, Transmitter
from ..buses.chain import Chain
from .plan import Costs
from .step import Step

_LOW_BITS = 9
_FRAME_BITS = 10
_FIFO_BYTES = 16
# Its start bit and the zeros that follow keep each of these low for as many bits as its index.
_LAST_BYTE = (b"", *(bytes([0xFF << zeros & 0xFF]) for zeros in range(8)))
# Each 8 bytes cost an interrupt, so a picture of long pulses gets a rate that makes them this long.
_ENOUGH_BITS = 128


class UartPulses:
    def __init__(self, chain: Chain, uart: Transmitter, costs: Costs, is_dark: bool) -> None:
        """With `is_dark` the pulses take their time and leave BLANK high, for timing the loop."""
        self._chain = chain
        self._uart = uart
        self._is_dark = is_dark
        self._costs = costs
        self._baud = 0
        self._bit_ns = 1.0
        self.shortest_ns = 0.0
        self.added_ns = 0.0
        self.most_added_ns = 0.0

    def expect(self, shortest_on_ns: float, row_on_ns: float, duty: float) -> None:
        enough = (baud for baud in BAUDS if baud * shortest_on_ns >= _ENOUGH_BITS * 1e9)
        baud = min(enough, default=max(BAUDS))
        if baud != self._baud:
            self._baud = baud
            self._bit_ns = self._uart.set_baud(baud)
            self.shortest_ns = self._bit_ns / 2

    def give(self, steps: list[Step]) -> float:
        # A local name is quicker to read than an attribute, and this is the innermost loop.
        chain = self._chain
        clock = chain.bus.clock
        write = self._uart.write
        bit_ns = self._bit_ns
        byte_ns = _FRAME_BITS * bit_ns
        look_ns = self._costs.edge_ns
        shift_ns = self._costs.shift_ns
        is_latch_on_ce0 = chain.wiring.latch_pin is None
        all_bytes = 0
        followers = iter(steps)
        next(followers)
        for step in steps:
            following = next(followers, None)
            bits = int(step.owed_ns / bit_ns + 0.5)
            data = bytes(bits // _LOW_BITS) + _LAST_BYTE[bits % _LOW_BITS]
            write(b"" if self._is_dark else data)
            size = len(data)
            wait_ns = size * byte_ns - look_ns
            is_short = wait_ns < shift_ns
            # With LAT on CE0, shifting while lit costs a second message for the latch. Only a
            # pulse that hides the whole shift pays for that.
            shifted = None if is_short and is_latch_on_ce0 else following
            if shifted and is_short:
                # The pulse will be over by the end of the shift, so the clock need not be read.
                shifted.shift()
            else:
                # Rounded up, since a look that comes a moment early costs a second one.
                end_ns = clock.now_ns() + int(wait_ns) + 1
                if shifted:
                    shifted.shift()
                clock.wait_until(end_ns)
            chain.await_dark(size > _FIFO_BYTES)
            if shifted:
                chain.finish_latch()
            elif following:
                following.load()
            step.owed_ns -= bits * bit_ns
            all_bytes += size
        # A pulse's last byte may be mostly dark, so it counts as dark time.
        return (all_bytes - len(steps)) * byte_ns
