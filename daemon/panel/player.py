"""What the daemon knows of the thing that plays the refresh. Ask it, and never for its name."""

from typing import TYPE_CHECKING, Literal, Protocol

from ..buses.wiring import Wiring
from ..loop.link import Report

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

TimedBy = Literal["processor", "uart", "pio"]
# Even if BLANK does nothing, an LED is then lit for only 1 % of the time.
FLASHES = 12
FLASH_NS = 2_000_000
BETWEEN_FLASHES_NS = 200_000_000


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
    """Making one touches no device. `started`, `measure` or `estimate` gives it its figures."""

    wiring: Wiring

    @property
    def module(self) -> str:
        """The module that runs as its process."""

    def arguments(self) -> tuple[object, ...]:
        """That process's arguments after the link's descriptor, each fit for JSON."""

    def started(self, ready: Report) -> None:
        """Take the first report of its process."""

    def measure(self) -> None:
        """Try the bus with the panel dark. Raises UserError if a device fails."""

    def estimate(self) -> None:
        """Work out the figures with no device."""

    def compiler(self) -> Compiler: ...

    def dark_program(self) -> bytes: ...

    def darken(self) -> None:
        """Claim the pins, blank, latch zeros and let go. Raises UserError if a device fails."""

    def flash_behind_blank(self) -> bool | None:
        """Switch the first row's outputs on and off a few times, with BLANK at its dark level.

        LEDs flash only if BLANK does not work. It returns whether the simulator's did, or None.
        """

    @property
    def timed_by(self) -> TimedBy: ...

    @property
    def lit_share(self) -> float:
        """The share of its row's time that a white LED is lit, at full brightness."""

    @property
    def reachable_hz(self) -> float:
        """The highest rate for a picture that uses every plane."""

    @property
    def sparing_hz(self) -> float:
        """The highest such rate that leaves other programs their part of the core."""

    @property
    def can_be_steady(self) -> bool:
        """Whether it can leave an unscanned on-off picture lit all the time."""

    @property
    def stalls_add_light(self) -> bool:
        """Whether a row stays lit while its process is held up."""

    @property
    def costs_ns(self) -> dict[str, int]:
        """What each part of its work takes, by name."""
