"""Time the loop on this machine with the panel dark, and recommend refresh.hz and refresh.bits.

It needs the bus, so stop the daemon first.

examples:
  sudo systemctl stop tlcmatrix && tlcmatrix bench
  tlcmatrix bench --config sign.toml
"""

import errno
from argparse import Namespace
from contextlib import ExitStack
from functools import cache, partial

from ...config.chain import chip_count
from ...config.files.locate import find_settings, overlooked_settings
from ...config.loading.load import load_settings
from ...daemon.buses.chain import Chain, open_chain
from ...daemon.buses.lock import lock_bus
from ...daemon.buses.spi import spi_fault
from ...daemon.buses.wiring import Wiring
from ...daemon.loop.calibrate import Timing, calibrate
from ...daemon.loop.pacing import sharpen_sleep
from ..options import add_config

add_arguments = add_config

_BITS = (12, 10, 8, 6, 4, 2, 1)
# For each use, what to try in turn: a rate, the fewest bits worth having, the least lit share.
_GOALS = {
    "For the eye": ((200, 8, 0.7), (150, 8, 0.6), (120, 6, 0), (100, 1, 0), (50, 1, 0)),
    "For cameras": ((1000, 8, 0), (400, 4, 0), (300, 1, 0)),
}


def _timed(chain: Chain, bits: int, hz: float) -> tuple[Timing, float]:
    wiring = chain.wiring._replace(planes=bits, hz=hz)
    timing = calibrate(Chain(chain.bus, wiring))
    return timing, timing.reachable_hz(wiring)


def _report(chain: Chain) -> None:
    wiring, timed = chain.wiring, cache(partial(_timed, chain))
    costs = timed(wiring.planes, wiring.hz)[0].costs
    edge = "A look at the UART" if wiring.uart else "A pin write"
    print(f"{edge} takes {costs.edge_ns / 1000:.1f} µs, and shifting the chain ", end="")
    print(f"{costs.shift_ns / 1000:.1f} µs.\n\nbits  highest rate  lit share at {wiring.hz:g} Hz")
    for bits in reversed(_BITS):
        timing, reachable_hz = timed(bits, wiring.hz)
        share = f"{timing.lit_share:.0%}" if reachable_hz >= wiring.hz else "out of reach"
        print(f"{bits:4}  {reachable_hz:9.0f} Hz  {share}", flush=True)
    print()

    def is_good(bits: int, hz: int, least_share: float) -> bool:
        timing, reachable_hz = timed(bits, hz)
        # More may be had by using up a core, but one slow moment loses it.
        has_room = hz <= min(reachable_hz, timing.sparing_hz(wiring._replace(planes=bits)))
        return has_room and timing.lit_share >= least_share * wiring.most_lit_share

    for use, goals in _GOALS.items():
        choices = (
            f"hz = {hz}, bits = {bits}, lit for {timed(bits, hz)[0].lit_share:.0%} of the time"
            for hz, fewest_bits, least_share in goals
            for bits in _BITS
            if bits >= fewest_bits and is_good(bits, hz, least_share)
        )
        print(f"{use}: {next(choices, 'out of reach. Raise bus.speed_hz, or shorten the chain')}.")


def run(arguments: Namespace) -> None:
    settings = load_settings(find_settings(arguments.config))
    wiring = Wiring.of(settings, chip_count(settings))
    with ExitStack() as held:
        if wiring.is_simulated:
            print("These are the simulator's round figures, and not this machine's.")
            if overlooked := overlooked_settings(arguments.config):
                print(overlooked)
        else:
            held.enter_context(lock_bus(wiring.spi))
            sharpen_sleep()
        try:
            _report(held.enter_context(open_chain(wiring)))
        except OSError as error:
            # Python takes a device that has gone for a broken pipe too.
            if error.errno == errno.EPIPE:
                raise
            raise spi_fault(wiring.spi, error) from None
