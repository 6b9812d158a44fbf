"""Words to a program, with planes that are alike merged and empty ones left out."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..buses.wiring import Wiring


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
        scan, planes = wiring.scan, wiring.planes
        self._register_bytes = wiring.row_register_bytes
        self._data = np.zeros((scan, planes, wiring.chain_bytes), np.uint8)
        for row in range(scan):
            self._data[row, :, : self._register_bytes] = list(wiring.row_register(row))
        self._bit_values = np.tile(2.0 ** np.arange(planes)[::-1], scan)
        self._white = 2**planes - 1
        self._row_starts = np.arange(scan)[:, None] * planes
        self._whole_plane = np.dtype((np.void, 2 * wiring.chips))

    def pack(self, words: NDArray[np.uint16]) -> Packed:
        # The highest plane goes first, and so does the farthest chip's word.
        ordered = np.ascontiguousarray(words[:, ::-1, ::-1], ">u2")
        self._data[:, :, self._register_bytes :] = ordered.view(np.uint8)
        planes = ordered.view(self._whole_plane)
        first_alike = (planes == planes.transpose(0, 2, 1)).argmax(axis=2) + self._row_starts
        lit_values = self._bit_values * ordered.any(axis=2).ravel()
        merged = np.bincount(first_alike.ravel(), lit_values, len(lit_values))
        return Packed(merged / np.float64(self._white), self._data.tobytes())
