"""What the loop asks of the thing that times a pulse of light."""

from typing import Protocol

from .step import Step


class Pulses(Protocol):
    shortest_ns: float  # less than this waits for a later refresh
    added_ns: float  # all the light that stalls added
    most_added_ns: float  # the most that one stall added

    def expect(self, shortest_on_ns: float, row_on_ns: float, duty: float) -> None:
        """Take a new program's shortest pulse, and its brightest row's light and duty."""

    def give(self, steps: list[Step]) -> float:
        """Light each of a row's steps, of which the first is latched, and end dark.

        Returns the time that the pulses took.
        """
