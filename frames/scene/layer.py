"""Content in its place: where it stands, what it covers, and for how long."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from pydantic import Field

from ...config.model import Model, Number, Whole
from ..core.content import Content, Moment, Spec, Stage
from ..core.fields import Box, Region, Seconds
from ..core.group import run_s
from ..core.memory_budget import kept_bytes
from ..kinds.playlist import Playlist, Turn

MAIN = "main"
# While a layer of this name is there, nothing else shows. New content ends it.
TEST_PATTERN = "test-pattern"


class Now(NamedTuple):
    # A Pi has no clock of its own, so its Unix time jumps when the network comes up.
    monotonic_s: float
    unix_s: float


class End(NamedTuple):
    at_s: float  # monotonic
    is_restored: bool = False  # it was worked out from the Unix time

    def aged(self, seconds: float) -> "End":
        return self._replace(at_s=self.at_s - seconds) if self.is_restored else self


class Placement(Model):
    priority: Whole = Field(0, ge=-1000, le=1000)
    """A higher layer covers a lower one. Of two equals, the newer name is on top."""
    region: Region | None = None
    """`x,y,width,height` in pixels from the top left. The default is the whole panel."""
    opacity: Number = Field(1, ge=0, le=1)
    """1 covers what is below; less lets it show through."""
    lifetime: Seconds | None = None
    """Seconds until the layer goes away by itself."""
    start_at: Number | None = Field(None, ge=0, le=1e11)
    """The Unix time that scrolls and animations count from. It keeps several Pis in step."""
    above_notices: bool = False
    """Stay in view over notices, streams and the other layers, as an indicator does."""


@dataclass(frozen=True)
class Layer:
    name: str
    content: Content
    box: Box
    placement: Placement
    source: str  # the way in that it came by
    start_s: float = 0.0  # monotonic
    end_s: float = math.inf
    skipped_s: float = 0.0  # how far it has been moved on, or back
    kept_bytes: int = 0
    is_restored: bool = False  # its end was worked out from the Unix time
    page_ends: Mapping[str, End] = field(default_factory=dict)

    @classmethod
    def build(
        cls, name: str, spec: Spec, placement: Placement, source: str, canvas: Stage
    ) -> "Layer":
        box = Box.of(placement.region, canvas.width, canvas.height)
        content = spec.build(canvas.sized(box.width, box.height))
        return cls(name, content, box, placement, source, kept_bytes=kept_bytes(content))

    @property
    def turns(self) -> tuple[Turn, ...]:
        return self.content.turns if isinstance(self.content, Playlist) else ()

    def pages_lost_to(self, new: "Layer") -> list[str]:
        """Only those that were given a name: the others were never sent singly."""
        kept = {turn.name for turn in new.turns}
        return [turn.name for turn in self.turns if turn.page.name and turn.name not in kept]

    @property
    def next_stale_s(self) -> float:
        """When the next of its pages goes stale."""
        fresh = (turn.name for turn in self.turns if not turn.is_stale)
        ends_s = (self.page_ends[name].at_s for name in fresh if name in self.page_ends)
        return min(ends_s, default=math.inf)

    def starting(self, start_s: float) -> "Layer":
        lifetimes = {turn.name: turn.page.lifetime for turn in self.turns}
        return replace(
            self,
            start_s=start_s,
            end_s=start_s + (self.placement.lifetime or math.inf),
            page_ends={name: End(start_s + s) for name, s in lifetimes.items() if s},
        )

    def following(self, old: "Layer", now: Now) -> "Layer":
        """What is sent again goes on from where it is, unless it has finished."""
        if self.placement.start_at is not None:
            return self
        new, was, moment = self.content, old.content, old.moment(now)
        if isinstance(new, Playlist) and isinstance(was, Playlist):
            contents = [turn.page.content for turn in was.turns]
            if any(t.page.name in was.names or t.page.content in contents for t in new.turns):
                return self.at(new.carried_s(was, moment.elapsed_s), now)
        elif new.spec == was.spec and moment.elapsed_s < (run_s(was) or math.inf):
            return self if was.holds_s(moment) == math.inf else self.at(moment.elapsed_s, now)
        return self

    def at(self, elapsed_s: float, now: Now) -> "Layer":
        """Moved on or back, so that this much of its content has now elapsed."""
        return replace(self, skipped_s=elapsed_s - self._running_s(now))

    def aged(self, seconds: float) -> "Layer":
        """If it was restored, it turns out to have been saved this much longer ago."""
        page_ends = {name: end.aged(seconds) for name, end in self.page_ends.items()}
        return replace(self, end_s=self.end_s - seconds * self.is_restored, page_ends=page_ends)

    def moment(self, now: Now) -> Moment:
        return Moment(max(0.0, self._running_s(now) + self.skipped_s), now.unix_s)

    def page_name(self, now: Now) -> str | None:
        """Of the page that shows, if it is a playlist."""
        if not isinstance(self.content, Playlist):
            return None
        return self.turns[self.content.place(self.moment(now).elapsed_s).number].name

    def remaining_s(self, now: Now) -> float | None:
        return None if self.end_s == math.inf else max(0.0, self.end_s - now.monotonic_s)

    def _running_s(self, now: Now) -> float:
        start_at = self.placement.start_at
        return now.monotonic_s - self.start_s if start_at is None else now.unix_s - start_at
