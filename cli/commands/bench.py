"""Time the loop on this machine with the panel dark, and recommend refresh.hz and refresh.bits.

It needs the bus, so stop the daemon first.

examples:
  sudo systemctl stop tlcmatrix && tlcmatrix bench
  tlcmatrix bench --config sign.toml
"""

from argparse import Namespace
from contextlib import nullcontext
from functools import cache

from ...config.chain import chip_count
from ...config.files.locate import find_settings, overlooked_settings
from ...config.loading.load import load_settings
from ...daemon.buses.lock import lock_bus
from ...daemon.buses.wiring import Wiring
from ...daemon.panel.player import Player
from ...daemon.panel.players import player_for
from ..config_flag import add_config

add_arguments = add_config

_BITS = (12, 10, 8, 6, 4, 2, 1)
# For each use, what to try in turn: a rate, the fewest bits worth having, the least lit share.
_GOALS = {
    "For the eye": ((200, 8, 0.7), (150, 8, 0.6), (120, 6, 0), (100, 1, 0), (50, 1, 0)),
    "For cameras": ((1000, 8, 0), (400, 4, 0), (300, 1, 0)),
}
_EDGES = {"processor": "A pin write", "uart": "A look at the UART", "pio": "A clock of the PIO"}


def _report(wiring: Wiring) -> None:
    @cache
    def tried(bits: int, hz: float) -> Player:
        player = player_for(wiring._replace(planes=bits, hz=hz))
        player.measure()
        return player

    own = tried(wiring.planes, wiring.hz)
    edge_us = own.costs_ns["edge"] / 1000
    shift_us = own.costs_ns["shift"] / 1000
    print(f"{_EDGES[own.timed_by]} takes {edge_us:.3g} µs, and shifting the chain ", end="")
    print(f"{shift_us:.1f} µs.\n\nbits  highest rate  lit share at {wiring.hz:g} Hz")
    for bits in reversed(_BITS):
        player = tried(bits, wiring.hz)
        share = f"{player.lit_share:.0%}" if player.reachable_hz >= wiring.hz else "out of reach"
        print(f"{bits:4}  {player.reachable_hz:9.0f} Hz  {share}", flush=True)
    print()

    def is_good(bits: int, hz: int, least_share: float) -> bool:
        player = tried(bits, hz)
        # More may be had by using up a core, but one slow moment loses it.
        has_room = hz <= min(player.reachable_hz, player.sparing_hz)
        return has_room and player.lit_share >= least_share * wiring.most_lit_share

    for use, goals in _GOALS.items():
        choices = (
            f"hz = {hz}, bits = {bits}, lit for {tried(bits, hz).lit_share:.0%} of the time"
            for hz, fewest_bits, least_share in goals
            for bits in _BITS
            if bits >= fewest_bits and is_good(bits, hz, least_share)
        )
        print(f"{use}: {next(choices, 'out of reach. Raise bus.speed_hz, or shorten the chain')}.")


def run(arguments: Namespace) -> None:
    settings = load_settings(find_settings(arguments.config))
    wiring = Wiring.of(settings, chip_count(settings))
    if wiring.is_simulated:
        print("These are the simulator's round figures, and not this machine's.")
        if overlooked := overlooked_settings(arguments.config):
            print(overlooked)
    with nullcontext() if wiring.is_simulated else lock_bus(wiring):
        _report(wiring)
