"""A progress bar."""

from typing import Annotated, Literal

import numpy as np
from pydantic import ConfigDict

from ...config.model import AnyCase, Number
from ..core.color import Color, ink, to_rgba
from ..core.content import Content, Spec, Stage, Still

_DARK = 0x40


class ProgressSpec(Spec):
    """A bar that fills its area. Put it in a layer's region to show it under a text."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"kind": "progress", "percent": 40, "color": "lime"}]}
    )

    kind: Literal["progress"] = "progress"
    """The kind of content."""
    percent: Number
    """How much is done. Only 0 looks empty, and only 100 looks full."""
    color: Color = "white"
    """The colour of the part that is done."""
    background: Color = "#202020"
    """The colour of the rest. `#0000` is transparent."""
    direction: Annotated[Literal["right", "left", "up", "down"], AnyCase] = "right"
    """The way that the bar grows."""

    def build(self, stage: Stage) -> Content:
        pixels = np.full((stage.height, stage.width, 4), to_rgba(self.background), np.uint8)
        along = pixels if self.direction in ("up", "down") else pixels.swapaxes(0, 1)
        along = along[::-1] if self.direction in ("up", "left") else along
        done = int(len(along) * min(max(self.percent, 0), 100) / 100 + 0.5)
        if 0 < self.percent < 100 and len(along) > 1:
            done = min(max(done, 1), len(along) - 1)
        is_on_dark = max(to_rgba(self.background)[:3]) <= _DARK
        along[:done] = to_rgba(ink(self.color, stage.settings) if is_on_dark else self.color)
        return Still(self, pixels, hints=_hints(self.percent))

    def summary(self) -> str:
        return f"progress {self.percent:g} %"


def _hints(percent: float) -> tuple[str, ...]:
    if percent > 100:
        return ("The progress is over 100 %, so the bar is full.",)
    return ("The progress is under 0 %, so the bar is empty.",) if percent < 0 else ()
