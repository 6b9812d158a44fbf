"""What every kind of content is: a picture for a time, and the time when it next changes."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

from ...config.model import Model
from ...config.settings import Settings
from .srgb import Pixels as Pixels


class Moment(NamedTuple):
    elapsed_s: float  # since the content began; never negative
    unix_s: float


@dataclass(frozen=True)
class Stage:
    """The size that content is drawn at, and the board that it is drawn for."""

    width: int
    height: int
    settings: Settings
    icons: Mapping[str, bytes] = field(default_factory=dict, compare=False)  # the stored files

    def sized(self, width: int, height: int) -> "Stage":
        return replace(self, width=width, height=height)


class Content(Protocol):
    """Immutable. All slow work is done by the time it exists."""

    @property
    def spec(self) -> "Spec":
        """A small description that builds the same pixels again. It is what gets saved."""

    @property
    def cycle_s(self) -> float | None:
        """How long one scroll, one play or one round of pages takes. None if there is none."""

    def picture(self, moment: Moment) -> Pixels:
        """RGBA of the stage's size. The caller does not write to it."""

    def holds_s(self, moment: Moment) -> float:
        """How much longer that picture stays: above 0, and infinite if it never changes."""

    def brightest(self) -> Pixels:
        """The picture that draws the most current, so that a limit can be set once for all."""


def hints_of(*contents: Content) -> tuple[str, ...]:
    """Content that does not look as its sender will expect may have `hints`: whole sentences."""
    return tuple(dict.fromkeys(hint for each in contents for hint in getattr(each, "hints", ())))


class Spec(Model, ABC):
    """A request for content. Each kind has a literal `kind` field."""

    @abstractmethod
    def build(self, stage: Stage) -> Content:
        """Decode and lay out. Raises `UserError` for what cannot be shown."""

    @abstractmethod
    def summary(self) -> str:
        """A few words for the status, such as `text "Hello"`."""


@dataclass(frozen=True)
class Still:
    """Content that never changes."""

    spec: Spec
    pixels: Pixels
    cycle_s: None = None
    hints: tuple[str, ...] = ()

    def picture(self, moment: Moment) -> Pixels:
        return self.pixels

    def holds_s(self, moment: Moment) -> float:
        return math.inf

    def brightest(self) -> Pixels:
        return self.pixels
