"""An AWTRIX app or indicator, as its client sent it."""

import math
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict

from ....config.tables.awtrix import AwtrixSettings
from ...core.content import Content, Spec, Stage
from ...core.group import Group
from ...scripts.characters import encodable
from ..drawing import DrawingSpec, Shape
from ..group import GroupSpec
from ..text import TextSpec
from .band import Band
from .inserts import topics_in
from .look import Look, look, part
from .sent import Sent, color, words

# Each one's dots, and how far down the right edge they are.
INDICATORS = {
    "indicator1": (("##", ".#"), 0.0),
    "indicator2": ((".#", ".#"), 0.5),
    "indicator3": ((".#", "##"), 1.0),
}
_DEEPEST = 6


def _savable(value: Any, depth: int = 0) -> Any:
    """Drop what JSON cannot hold, and what lies deeper than any key of an app does."""
    if depth > _DEEPEST or (isinstance(value, float) and not math.isfinite(value)):
        return None
    if isinstance(value, dict):
        return {encodable(key): _savable(each, depth + 1) for key, each in value.items()}
    return (
        [_savable(each, depth + 1) for each in value]
        if isinstance(value, list)
        else encodable(value)
    )


class AwtrixSpec(Spec):
    """An app in AWTRIX's own words. The API of AWTRIX makes these."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"kind": "awtrix", "sent": {"text": "420W", "progress": 60}}]
        }
    )

    kind: Literal["awtrix"] = "awtrix"
    """The kind of content."""
    sent: Annotated[dict[str, Any], BeforeValidator(_savable)]
    """Its keys."""
    role: Literal["app", "indicator1", "indicator2", "indicator3"] = "app"
    """What the keys are those of."""

    @property
    def text(self) -> str:
        given = self.sent.get("text")
        if isinstance(given, list):
            return "".join(words(each.get("t")) for each in given if isinstance(each, dict))
        return words(given)

    @property
    def topics(self) -> list[str]:
        return topics_in(self.text)

    def look(self, stage: Stage) -> Look:
        return look(Sent(self.sent), table_of(stage), stage)

    def build(self, stage: Stage) -> Content:
        sent = Sent(self.sent)
        if self.role == "app":
            parts = look(sent, table_of(stage), stage).spec
        else:
            parts = self._indicator(sent, stage)
        group = parts.build(stage)
        assert isinstance(group, Group)
        return replace(group, spec=self, own_hints=sent.hints())

    def summary(self) -> str:
        if self.role == "app" and self.text.strip():
            return TextSpec.model_construct(text=self.text).summary()
        return f"AWTRIX {self.role}"

    def _indicator(self, sent: Sent, stage: Stage) -> GroupSpec:
        dots, share = INDICATORS[self.role]
        zoom = Band(stage.width, stage.height).zoom
        at = (stage.width // zoom - 2, int((stage.height // zoom - 2) * share))
        shade = color(sent.get("color")) or color(table_of(stage).color)
        drawing = DrawingSpec(shapes=(Shape(bitmap=dots, at=at, color=shade),), scale=zoom)
        # AWTRIX counts a blink from on to off, and a fade all the way round.
        half_s = sent.period_s("blink")
        return GroupSpec(
            parts=(part(drawing, blink=half_s and 2 * half_s, pulse=sent.period_s("fade")),)
        )


def table_of(stage: Stage) -> AwtrixSettings:
    return stage.settings.awtrix or AwtrixSettings()
