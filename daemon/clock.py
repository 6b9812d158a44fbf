"""The clock that the display's parts are given, so that a test can give them another."""

import time
from collections.abc import Callable

from ..frames.asked.deadline import Now

Clock = Callable[[], Now]


def system_clock() -> Now:
    return Now(time.monotonic(), time.time())
