"""Content in its place: where it stands, what it covers, and for how long."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from pydantic import Field

from ...config.model import Model, Number, Whole
from ..core.content import Content, Moment, Spec, Stage
from ..core.fields import Box, Region, Seconds
from ..core.memory_budget import kept_bytes

MAIN = "main"


class Now(NamedTuple):
    # A Pi has no clock of its own, so its Unix time jumps when the network comes up.
    monotonic_s: float
    unix_s: float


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


@dataclass(frozen=True)
class Layer:
    name: str
    content: Content
    box: Box
    placement: Placement
    source: str  # the way in that it came by
    start_s: float = 0.0  # monotonic
    end_s: float = math.inf
    skipped_s: float = 0.0  # how far "next page" has moved it on
    kept_bytes: int = 0
    is_restored: bool = False  # its end was worked out from the Unix time

    @classmethod
    def build(
        cls, name: str, spec: Spec, placement: Placement, source: str, canvas: Stage
    ) -> "Layer":
        box = Box.of(placement.region, canvas.width, canvas.height)
        content = spec.build(canvas.sized(box.width, box.height))
        return cls(name, content, box, placement, source, kept_bytes=kept_bytes(content))

    def starting(self, start_s: float) -> "Layer":
        return replace(self, start_s=start_s, end_s=start_s + (self.placement.lifetime or math.inf))

    def aged(self, seconds: float) -> "Layer":
        """If it was restored, it turns out to have been saved this much longer ago."""
        return replace(self, end_s=self.end_s - seconds) if self.is_restored else self

    def moment(self, now: Now) -> Moment:
        start_at = self.placement.start_at
        elapsed_s = now.monotonic_s - self.start_s if start_at is None else now.unix_s - start_at
        return Moment(max(0.0, elapsed_s + self.skipped_s), now.unix_s)

    def remaining_s(self, now: Now) -> float | None:
        return None if self.end_s == math.inf else max(0.0, self.end_s - now.monotonic_s)
