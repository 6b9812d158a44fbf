"""One plane of one row, and the account of its light."""

from ..buses.chain import Chain


class Step:
    __slots__ = ("debt_ns", "load", "on_ns", "owed_ns", "shift")

    def __init__(self, chain: Chain, data: memoryview, owed_ns: float) -> None:
        self.load = chain.loader(data)
        self.shift = chain.shifter(data)
        self.on_ns = 0.0  # the light that it earns at each of its turns
        self.owed_ns = owed_ns  # what its next pulse must give
        self.debt_ns = 0.0  # light that a stall added, to be taken from later pulses
