"""A group: several contents as one, such as a heading over a line that scrolls."""

from typing import Literal

from pydantic import ConfigDict, Field

from ...config.durations import BlinkSeconds
from ...config.errors import blaming
from ...config.model import Model, Number
from ..core.content import Content, Spec, Stage
from ..core.fields import Box, Region
from ..core.group import Group, Part
from ..core.memory_budget import check_kept, kept_bytes
from .single import SingleSpec

MAX_PARTS = 16


class PartSpec(Model):
    """One part of a group."""

    content: SingleSpec = Field(discriminator="kind")
    """Any content but a group or a playlist."""
    region: Region | None = None
    """`x,y,width,height` in pixels from the group's top left. The default is all of it."""
    opacity: Number = Field(1, ge=0, le=1)
    """1 covers the parts before it; less lets them show through."""
    blink: BlinkSeconds | None = None
    """Go on and off, once in this many seconds."""
    pulse: BlinkSeconds | None = None
    """Fade out and in, once in this many seconds."""


class GroupSpec(Spec):
    """Several contents as one. Each part scrolls or plays by itself."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "kind": "group",
                    "parts": [
                        {"content": {"kind": "text", "text": "Bus"}, "region": "0,0,16,8"},
                        {"content": {"kind": "text", "text": "in 4 min"}, "region": "17,0,15,8"},
                    ],
                }
            ]
        }
    )

    kind: Literal["group"] = "group"
    """The kind of content."""
    parts: tuple[PartSpec, ...] = Field(min_length=1, max_length=MAX_PARTS, fail_fast=True)
    """A later part covers an earlier one."""

    def build(self, stage: Stage) -> Content:
        parts = []
        saved = []
        total_bytes = 0
        for number, part in enumerate(self.parts, 1):
            with blaming(f"Part {number}"):
                box = Box.of(part.region, stage.width, stage.height)
                content = stage.sized(box.width, box.height).built(part.content)
            check_kept(total_bytes := total_bytes + kept_bytes(content))
            parts.append(Part(content, box, part.opacity, part.blink, part.pulse))
            saved.append(part.model_copy(update={"content": content.spec}))
        cycle_s = max(filter(None, (part.content.cycle_s for part in parts)), default=None)
        return Group(self.model_copy(update={"parts": tuple(saved)}), stage, tuple(parts), cycle_s)

    def summary(self) -> str:
        first = self.parts[0].content.summary()
        more = len(self.parts) - 1
        return f"{first} and {more} more part{'s' * (more > 1)}" if more else first
