"""Run the daemon in this terminal. With no settings, it simulates a 32 x 8 panel.

SIGHUP makes it read its settings again.

examples:
  tlcmatrix run
  tlcmatrix run --config sign.toml
"""

import gc
import os
import signal
from argparse import ArgumentParser, Namespace

from ..config_flag import add_config


def add_arguments(parser: ArgumentParser) -> None:
    add_config(parser)
    parser.add_argument("--greeting", metavar="TEXT", help="show this if nothing else is saved")


def run(arguments: Namespace) -> None:
    # Until the imports are done there is nothing to stop, and the settings are still to be read.
    signal.signal(signal.SIGTERM, lambda *_: os._exit(0))
    signal.signal(signal.SIGHUP, lambda *_: None)
    from ..serve.footprint import keep_small
    from ..serve.journal import start_logging

    keep_small()
    start_logging()
    # What the imports make lives on, so looking for garbage in it would only put off first light.
    gc.disable()
    from ...daemon.decoder.decoder import decoding_apart
    from ..serve.lifecycle import serve

    gc.enable()
    with decoding_apart():
        serve(arguments.config, arguments.greeting)
    # An ordinary exit would wait for a decode that nobody will see.
    os._exit(0)
