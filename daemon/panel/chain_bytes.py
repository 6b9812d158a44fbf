"""A picture's words as the bytes that are shifted into the chain."""

import numpy as np
from numpy.typing import NDArray

from ..buses.wiring import Wiring


class ChainBytes:
    """Each plane's bytes are `padding_bytes` of zeros, the row register's, and then the chips'."""

    def __init__(self, wiring: Wiring, padding_bytes: int = 0) -> None:
        self.chips_start = padding_bytes + wiring.row_register_bytes
        shape = (wiring.scan, wiring.planes, padding_bytes + wiring.chain_bytes)
        self._bytes = np.zeros(shape, np.uint8)
        for row in range(wiring.scan):
            self._bytes[row, :, padding_bytes : self.chips_start] = list(wiring.row_register(row))

    def of(self, words: NDArray[np.uint16]) -> NDArray[np.uint8]:
        """Return them by [row, plane]. The next call overwrites the array."""
        # The highest plane goes first, and so does the farthest chip's word.
        ordered = np.ascontiguousarray(words[:, ::-1, ::-1], ">u2")
        self._bytes[:, :, self.chips_start :] = ordered.view(np.uint8)
        return self._bytes
