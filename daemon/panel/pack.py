"""Words to a program, with planes that are alike merged and empty ones left out."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..buses.wiring import Wiring
from .chain_bytes import ChainBytes


@dataclass(frozen=True)
class Packed:
    """A picture, ready but for its brightness."""

    weights: NDArray[np.float64]  # by row and plane; a white LED's sum to 1
    data: bytes

    @property
    def is_one_pulse(self) -> bool:
        return bool(self.weights[0] == 1) and not self.weights[1:].any()

    def program(self, lit_share: float) -> bytes:
        return (self.weights * lit_share).tobytes() + self.data


class Packer:
    def __init__(self, wiring: Wiring) -> None:
        self._chain_bytes = ChainBytes(wiring)
        self._bit_values = np.tile(2.0 ** np.arange(wiring.planes)[::-1], wiring.scan)
        self._white = 2**wiring.planes - 1
        self._row_starts = np.arange(wiring.scan)[:, None] * wiring.planes
        # With this type, numpy compares all the bytes of two planes in one step.
        self._whole_plane = np.dtype((np.void, wiring.chain_bytes))

    def pack(self, words: NDArray[np.uint16]) -> Packed:
        data = self._chain_bytes.of(words)
        planes = data.view(self._whole_plane)
        # Each plane gives its weight to the first plane of its row that is alike.
        first_alike = (planes == planes.transpose(0, 2, 1)).argmax(axis=2) + self._row_starts
        lit_values = self._bit_values * words[:, ::-1].any(axis=2).ravel()
        merged = np.bincount(first_alike.ravel(), lit_values, len(lit_values))
        return Packed(merged / np.float64(self._white), data.tobytes())
