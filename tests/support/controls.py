"""A real display on the simulator, with a way in served beside it in this process."""

import asyncio
from contextlib import closing, contextmanager

from gpiozero import Device
from gpiozero.pins.mock import MockFactory


@contextmanager
def mock_pins():
    with closing(MockFactory()) as Device.pin_factory:
        try:
            yield Device.pin_factory
        finally:
            Device.pin_factory = None


@contextmanager
def serving(way_in):
    """For a way in that works in a thread of its own: the event loop stands still meanwhile."""
    with asyncio.Runner() as runner:
        runner.run(way_in.__aenter__())
        try:
            yield
        finally:
            runner.run(way_in.__aexit__(None, None, None))


def is_lit_at(display, percent, within=1):
    return abs(display.light().mean() / 2.55 - percent) <= within
