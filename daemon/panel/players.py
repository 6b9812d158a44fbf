"""Chooses the player for a board."""

from ..buses.wiring import Wiring
from .player import Player
from .spi_player import SpiPlayer


def player_for(wiring: Wiring, sim_board: Wiring | None = None) -> Player:
    if wiring.pio:
        from .pio_player import PioPlayer

        return PioPlayer(wiring)
    return SpiPlayer(wiring, sim_board)
