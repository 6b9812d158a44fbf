"""The time now, and a time that is to come, on a machine whose wall clock may be wrong."""

import math
from typing import NamedTuple

from ..times.instants import unix_s_of


class Now(NamedTuple):
    # A Pi has no clock of its own, so its Unix time jumps when the network comes up.
    monotonic_s: float
    unix_s: float


class Deadline(NamedTuple):
    """A time that has come as soon as either clock says so. By default it never comes.

    What is set while the daemon runs goes by the monotonic clock, which no correction moves. What
    was saved goes by the Unix time, and the monotonic clock bounds it in case that is far behind.
    """

    monotonic_s: float = math.inf
    unix_s: float = math.inf

    @classmethod
    def after(cls, duration_s: float | None, now: Now) -> "Deadline":
        return NEVER if duration_s is None else cls(now.monotonic_s + duration_s)

    @classmethod
    def restored(cls, unix_s: float | None, longest_s: float | None, now: Now) -> "Deadline":
        """Make one from what `saved_unix_s` gave. It lies at most `longest_s` ahead."""
        bound = cls.after(longest_s, now)
        return bound if unix_s is None else bound._replace(unix_s=unix_s)

    def or_at(self, instant: str | None) -> "Deadline":
        return self.or_sooner(Deadline(unix_s=unix_s_of(instant))) if instant else self

    def saved_unix_s(self, now: Now) -> float | None:
        if self == NEVER:
            return None
        return now.unix_s + self.left_s(now) if self.unix_s == math.inf else self.unix_s

    def left_s(self, now: Now) -> float:
        """Return the time until it comes. That is negative once it has passed."""
        return min(self.monotonic_s - now.monotonic_s, self.unix_s - now.unix_s)

    def has_passed(self, now: Now) -> bool:
        return self.left_s(now) <= 0

    def later_by(self, duration_s: float) -> "Deadline":
        return Deadline(self.monotonic_s + duration_s, self.unix_s + duration_s)

    def or_sooner(self, other: "Deadline") -> "Deadline":
        return Deadline(min(self.monotonic_s, other.monotonic_s), min(self.unix_s, other.unix_s))


NEVER = Deadline()
