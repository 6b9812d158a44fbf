"""What every kind of content is: a picture for a time, and the time when it next changes."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

from ...config.model import Model
from ...config.settings import Settings
from .build_cache import BuildCache, Reads
from .readings import Reading, Run
from .srgb import Pixels as Pixels
from .weight import weight_of


class Moment(NamedTuple):
    elapsed_s: float  # since the content began; never negative
    unix_s: float
    is_clock_set: bool = True

    def at(self, elapsed_s: float) -> "Moment":
        return self._replace(elapsed_s=elapsed_s)


@dataclass(frozen=True)
class Stage:
    """The size that content is drawn at, the board that it is for, and what it may look up."""

    width: int
    height: int
    settings: Settings
    icons: Mapping[str, bytes] = field(default_factory=dict, compare=False)  # the stored files
    values: Mapping[str, Reading] = field(default_factory=dict, compare=False)  # the fresh ones
    timers: Mapping[str, Run] = field(default_factory=dict, compare=False)
    cache: BuildCache["Content"] = field(default_factory=BuildCache, compare=False)
    # What the build under way has looked up. When one of these changes, it is built again.
    reads: dict[tuple[str, str], object] = field(default_factory=dict, compare=False)

    def sized(self, width: int, height: int) -> "Stage":
        return replace(self, width=width, height=height)

    def stored_icon(self, name: str) -> bytes | None:
        file = self.reads["icons", name] = self.icons.get(name)
        return file

    def value(self, name: str) -> Reading | None:
        reading = self.reads["values", name] = self.values.get(name)
        return reading

    def timer(self, key: str) -> Run | None:
        run = self.reads["timers", key] = self.timers.get(key)
        return run

    def has_unchanged(self, reads: Reads) -> bool:
        """Whether each of these would be found the same now."""
        return all(getattr(self, kind).get(name) == found for (kind, name), found in reads.items())

    def built(self, spec: "Spec") -> "Content":
        """Build a spec at this size, or return the content that was already built from it."""
        if not spec.can_be_built_again:
            return self._built_anew(spec)
        content, reads = self.cache.get(self._key(spec))
        if content is None or not self.has_unchanged(reads):
            return self._built_anew(spec)
        self.reads.update(reads)
        return content

    def _built_anew(self, spec: "Spec") -> "Content":
        own = replace(self, reads={})
        try:
            content = spec.build(own)
        finally:
            self.reads.update(own.reads)
        # The content's own spec may be a smaller one for the same pixels.
        for each in (spec, content.spec):
            if each.can_be_built_again:
                self.cache.put(self._key(each), content, own.reads)
        return content

    def _key(self, spec: "Spec") -> tuple[bytes, int, int]:
        return weight_of(spec).digest, self.width, self.height


class Content(Protocol):
    """Immutable. All slow work is done by the time it exists."""

    @property
    def spec(self) -> "Spec":
        """A small request for the same pixels. It is kept in place of a large upload."""

    @property
    def cycle_s(self) -> float | None:
        """How long one scroll, one play or one round of pages takes. None if there is none."""

    def picture(self, moment: Moment) -> Pixels:
        """Return RGBA of the stage's size. The caller must not write to it."""

    def holds_s(self, moment: Moment) -> float:
        """How much longer that picture stays: above 0, and infinite if it never changes."""

    def brightest(self) -> Pixels:
        """The picture that draws the most current, so that a limit can be set once for all."""


def hints_of(*contents: Content) -> tuple[str, ...]:
    """Content that does not look as its sender will expect may have `hints`: whole sentences."""
    return tuple(dict.fromkeys(hint for each in contents for hint in getattr(each, "hints", ())))


class Spec(Model, ABC):
    """A request for content. Each kind has a literal `kind` field."""

    @property
    def can_be_built_again(self) -> bool:
        return True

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
