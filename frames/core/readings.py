"""What content sees of a named value, and of a timer."""

import math
from typing import NamedTuple

MISSING = "--"


class Reading(NamedTuple):
    value: float | str
    history: tuple[float, ...]  # the latest numbers, the oldest first

    @property
    def number(self) -> float | None:
        return as_number(self.value)


def as_number(value: float | str) -> float | None:
    try:
        number = float(value)
    except ValueError:
        return None
    return number if math.isfinite(number) else None


class Run(NamedTuple):
    """How a timer has run so far."""

    started_unix_s: float
    paused_unix_s: float | None = None
    lost_s: float = 0.0  # in earlier pauses

    def own_time_s(self, unix_s: float) -> float:
        """Return the Unix time, less all the time that the timer has stood still."""
        return (unix_s if self.paused_unix_s is None else self.paused_unix_s) - self.lost_s
