"""Raise BLANK and latch zeros, after a daemon has died with a row lit.

The service runs this whenever it stops. A panel that a daemon drives is left alone.

examples:
  tlcmatrix blank
  tlcmatrix blank --config sign.toml
"""

import os
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from pathlib import Path

from ...config.errors import Busy, UserError
from ...config.files.locate import find_settings
from ...daemon.buses.lock import lock_bus
from ...daemon.buses.wiring import Wiring
from ...daemon.panel.players import player_for
from ..config_flag import add_config
from ..serve.last_wiring import last_wiring


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)


def _from_settings(config: Path | None) -> Wiring:
    # These take a Pi Zero seconds to import, while a row may be lit.
    from ...config.chain import chip_count
    from ...config.loading.load import load_settings

    settings = load_settings(find_settings(config))
    return Wiring.of(settings, chip_count(settings))


def _darken(wiring: Wiring) -> None:
    with ExitStack() as held:
        try:
            held.enter_context(lock_bus(wiring))
        except Busy:
            raise
        except UserError:
            pass  # With no device, BLANK must rise all the same. The player names the fault.
        player_for(wiring).darken()


def _outcome(wiring: Wiring) -> str:
    if wiring.is_simulated:
        return "The panel is simulated, so there is no pin to raise."
    if wiring.blank_pin is None:
        return f"Zeros are latched. BLANK is high whenever {wiring.uart} is idle."
    pull = "down" if wiring.blank_inverted else "up"
    return f"BLANK is high. Where the kernel lets go of the pin, the pull-{pull} holds it."


def run(arguments: Namespace) -> None:
    is_after_service = "SERVICE_RESULT" in os.environ
    wiring = last_wiring()
    try:
        wiring = wiring or _from_settings(arguments.config)
        if not wiring.is_simulated:
            _darken(wiring)
    except UserError as error:
        # The daemon has given the same reason for not starting, and touched no pin.
        if is_after_service and (wiring is None or isinstance(error, Busy)):
            return
        raise
    if not is_after_service:
        print(_outcome(wiring))
