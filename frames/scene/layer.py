"""Content in its place: where it stands, what it covers, and for how long."""

import math
import re
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field

from ...config.errors import UserError
from ...config.model import Model, Number, Whole
from ...config.settings import Settings
from ..core.content import Content, Moment, Spec, Stage
from ..core.memory_budget import kept_bytes

MAIN = "main"
_YEAR_S = 366 * 86_400


class Now(NamedTuple):
    # A Pi has no clock of its own, so its Unix time jumps when the network comes up.
    monotonic_s: float
    unix_s: float


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int


def _as_text(region: object) -> object:
    if isinstance(region, dict) and set(region) <= set(Box._fields):
        region = [({"x": 0, "y": 0} | region).get(name) for name in Box._fields]
    if isinstance(region, list | tuple):
        region = ",".join(map(str, region))
    if not isinstance(region, str) or not re.fullmatch(r"( *[0-9]{1,4} *,){4}", region + ","):
        raise ValueError('must be four whole numbers, "x,y,width,height", such as "8,0,24,8"')
    return region.replace(" ", "")


def _checked_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,39}", name):
        raise ValueError("must be 1 to 40 letters, digits, dots, dashes or underscores")
    return name


Region = Annotated[str, BeforeValidator(_as_text), Field(examples=["8,0,24,8"])]
LayerName = Annotated[str, AfterValidator(_checked_name), Field(examples=[MAIN])]
Seconds = Annotated[Number, Field(gt=0, le=_YEAR_S)]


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

    def box(self, width: int, height: int) -> Box:
        """The region, on a canvas of this size."""
        if self.region is None:
            return Box(0, 0, width, height)
        box = Box(*map(int, self.region.split(",")))
        if not (0 < box.width <= width - box.x and 0 < box.height <= height - box.y):
            raise UserError(
                f"region = {self.region} is empty or does not fit in {width} x {height}. Give "
                "x,y,width,height that stay inside it."
            )
        return box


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
        cls, name: str, spec: Spec, placement: Placement, source: str, settings: Settings
    ) -> "Layer":
        box = placement.box(*settings.canvas_size)
        content = spec.build(Stage(box.width, box.height, settings))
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
