"""A UART's transmit pin, bit by bit."""

# 8N1: a low start bit, the byte from its lowest bit up, and a high stop bit.
_FRAMES = [f"1{byte:08b}0"[::-1] for byte in range(256)]


class SimTxd:
    def __init__(self) -> None:
        self._bits = ""
        self._bit_ns = 1.0
        self._sent = 0.0  # bits, which may end in part of one

    @property
    def is_empty(self) -> bool:
        return self._sent >= len(self._bits)

    @property
    def is_pulsing(self) -> bool:
        """Whether the pin is low, or will be again."""
        return self._bits.find("0", int(self._sent)) >= 0

    def queue(self, data: bytes, bit_ns: float) -> None:
        if self.is_empty:
            self._bits = ""
            self._sent = 0.0
        self._bits += "".join(map(_FRAMES.__getitem__, data))
        self._bit_ns = bit_ns

    def advance(self, duration_ns: float) -> float:
        """Let time pass, and return for how much of it the pin was low."""
        before = self._low_bits()
        self._sent = min(len(self._bits), self._sent + duration_ns / self._bit_ns)
        return (self._low_bits() - before) * self._bit_ns

    def _low_bits(self) -> float:
        whole = int(self._sent)
        return self._bits.count("0", 0, whole) + self._sent % 1 * self._bits.startswith("0", whole)
