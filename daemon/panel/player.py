"""What the daemon knows of the thing that plays the refresh. Ask it, and never for its name."""

from typing import TYPE_CHECKING, Literal, Protocol

from ..buses.wiring import Wiring
from ..loop.link import Report

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

TimedBy = Literal["processor", "uart"]


class Picture(Protocol):
    """A picture that is compiled but for its brightness."""

    @property
    def is_one_pulse(self) -> bool:
        """Whether it is one row whose LEDs are all fully on or off."""

    def program(self, lit_share: float) -> bytes:
        """What the player's process needs to light white for this share of its row's time."""


class Compiler(Protocol):
    def pack(self, words: "NDArray[np.uint16]") -> Picture: ...


class Player(Protocol):
    """Making one touches no device. Its figures are known once it has been `started`."""

    wiring: Wiring

    @property
    def module(self) -> str:
        """The module that runs as its process."""

    def arguments(self) -> tuple[object, ...]:
        """That process's arguments after the link's descriptor, each fit for JSON."""

    def started(self, ready: Report) -> None:
        """Take the first report of its process."""

    def compiler(self) -> Compiler: ...

    def dark_program(self) -> bytes: ...

    def darken(self) -> None:
        """Claim the pins, blank, latch zeros and let go. Raises UserError if a device fails."""

    @property
    def timed_by(self) -> TimedBy: ...

    @property
    def lit_share(self) -> float:
        """The share of its row's time that a white LED is lit, at full brightness."""

    @property
    def reachable_hz(self) -> float:
        """The highest rate for a picture that uses every plane."""

    @property
    def can_be_steady(self) -> bool:
        """Whether it can leave an unscanned on-off picture lit all the time."""

    @property
    def stalls_add_light(self) -> bool:
        """Whether a row stays lit while its process is held up."""

    @property
    def costs_ns(self) -> dict[str, int]:
        """What each part of its work takes, by name."""
