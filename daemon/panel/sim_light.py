"""The board behind the simulated bus, and its light as a picture."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...config.errors import UserError
from ...config.loading.load import load_settings
from ...config.settings import Settings
from ...frames.core.content import Pixels
from ...frames.leds.encoder import Encoder
from ..buses.wiring import Wiring

Light = dict[tuple[int, int], float]


def duty_of(light: Light, wiring: Wiring) -> NDArray[np.float64]:
    """The simulator's light, as the share of the time that each [row, output] is lit."""
    duty = np.zeros((wiring.scan, 16 * wiring.chips))
    for (row, outputs), share in light.items():
        data = np.frombuffer(outputs.to_bytes(2 * wiring.chips, "little"), np.uint8)
        duty[row] += np.unpackbits(data, bitorder="little") * float(share)
    return duty


@dataclass(frozen=True)
class Simulated:
    wiring: Wiring
    encoder: Encoder

    @classmethod
    def of(cls, settings: Settings, wiring: Wiring, encoder: Encoder) -> "Simulated":
        """Wired as the settings say, unless `bus.sim_board` says that it is wired otherwise."""
        if not settings.bus.sim_board:
            return cls(wiring, encoder)
        board = load_settings(settings.bus.sim_board)
        if board.panel_size != settings.panel_size:
            raise UserError(
                "bus.sim_board is {} x {}, but the panel is {} x {}. Give both one size.".format(
                    *board.panel_size, *settings.panel_size
                )
            )
        encoder = Encoder(board.model_copy(update={"refresh": settings.refresh}))
        return cls(Wiring.of(board, encoder.map.chips), encoder)

    def picture(self, light: Light, full_duty: float) -> Pixels:
        return self.encoder.picture_of(duty_of(light, self.wiring) / full_duty)
