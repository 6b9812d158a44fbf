"""A progress bar."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import ConfigDict, model_validator

from ...config.model import AnyCase, Number
from ...config.tables.values import ValueName
from ..core.color import Color, ink, to_rgba
from ..core.content import Content, Spec, Stage, Still
from ..core.readings import Reading
from ..core.template import Thresholds, color_for
from .no_reading import two_dashes

_DARK = 0x40


class ProgressSpec(Spec):
    """A bar that fills its area. Put it in a layer's region to show it under a text."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"kind": "progress", "percent": 40, "color": "lime"}]}
    )

    kind: Literal["progress"] = "progress"
    """The kind of content."""
    percent: Number | None = None
    """How much is done. Only 0 looks empty, and only 100 looks full."""
    value: ValueName | None = None
    """In place of `percent`: the name of a value that the bar follows."""
    colors: Thresholds | None = None
    """Beside `value`: the colour from each threshold on."""
    color: Color = "white"
    """The colour of the part that is done."""
    background: Color = "#202020"
    """The colour of the rest. `#0000` is transparent."""
    direction: Annotated[Literal["right", "left", "up", "down"], AnyCase] = "right"
    """The way that the bar grows."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.percent is None) == (self.value is None):
            raise ValueError("needs one of percent and value")
        return self

    def build(self, stage: Stage) -> Content:
        reading = stage.value(self.value) if self.value else Reading(self.percent or 0, ())
        if not reading or reading.number is None:
            return two_dashes(self, self.value or "", self.color, stage)
        return self._bar(reading.number, color_for(reading, self.colors) or self.color, stage)

    def _bar(self, percent: float, color: str, stage: Stage) -> Content:
        pixels = np.full((stage.height, stage.width, 4), to_rgba(self.background), np.uint8)
        along = pixels if self.direction in ("up", "down") else pixels.swapaxes(0, 1)
        along = along[::-1] if self.direction in ("up", "left") else along
        done = int(len(along) * min(max(percent, 0), 100) / 100 + 0.5)
        if 0 < percent < 100 and len(along) > 1:
            done = min(max(done, 1), len(along) - 1)
        is_on_dark = max(to_rgba(self.background)[:3]) <= _DARK
        along[:done] = to_rgba(ink(color, stage.settings) if is_on_dark else color)
        return Still(self, pixels, hints=_hints(percent))

    def summary(self) -> str:
        return f"progress of {self.value}" if self.value else f"progress {self.percent:g} %"


def _hints(percent: float) -> tuple[str, ...]:
    if percent > 100:
        return ("The progress is over 100 %, so the bar is full.",)
    return ("The progress is under 0 %, so the bar is empty.",) if percent < 0 else ()
