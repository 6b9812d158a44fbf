"""A small chart of numbers."""

from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import ConfigDict, Field, model_validator

from ...config.model import AnyCase, Number
from ...config.tables.values import ValueName
from ..core.color import Color, ink, to_rgba
from ..core.content import Content, Spec, Stage, Still
from ..core.readings import Reading
from ..core.template import Thresholds, color_for
from .no_reading import two_dashes

MAX_VALUES = 4096

# Bounded so that the distance between two values is a finite number.
Value = Annotated[Number, Field(ge=-1e100, le=1e100)]
Values = NDArray[np.float64]
Lit = NDArray[np.bool_]


class ChartSpec(Spec):
    """Bars or a line across the whole area, on a transparent ground."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"kind": "chart", "values": [3, 5, 8, 6], "style": "line"}]}
    )

    kind: Literal["chart"] = "chart"
    """The kind of content."""
    values: tuple[Value | None, ...] = Field((), max_length=MAX_VALUES, fail_fast=True)
    """From left to right; null leaves a gap. With more values than columns, the last are shown."""
    value: ValueName | None = None
    """In place of `values`: the name of a value, whose latest readings are shown."""
    colors: Thresholds | None = None
    """The colour from each threshold on, by the last value."""
    style: Annotated[Literal["bars", "line"], AnyCase] = "bars"
    """Bars grow up or down from zero; a line joins the values."""
    min: Value | None = None
    """The value at the bottom. By default the lowest shown, and for bars no higher than 0."""
    max: Value | None = None
    """The value at the top. By default the highest shown, and for bars no lower than 0."""
    color: Color = "white"
    """The colour of the bars or the line."""

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if bool(self.values) == bool(self.value):
            raise ValueError("needs either one or more values, or the name of a value")
        if self.min is not None and self.max is not None and self.min >= self.max:
            raise ValueError(f"min = {self.min:g} must be below max = {self.max:g}")
        return self

    def build(self, stage: Stage) -> Content:
        pixels = np.zeros((stage.height, stage.width, 4), np.uint8)
        given = self.values
        if self.value:
            reading = stage.value(self.value)
            if not reading or reading.number is None:
                return two_dashes(self, self.value, self.color, stage)
            given = reading.history
        values = np.array(given[-stage.width :], np.float64)
        known = values[~np.isnan(values)]
        if known.size:
            bars = self.style == "bars"
            low, high = self._range(np.append(known, 0) if bars else known)
            draw = _bars if bars else _line
            color = color_for(Reading(known[-1], ()), self.colors) or self.color
            pixels[draw(values, low, high, stage)[::-1]] = to_rgba(ink(color, stage.settings))
        return Still(self, pixels)

    def summary(self) -> str:
        if self.value:
            return f"chart of {self.value}"
        return f"chart of {len(self.values)} value{'s' * (len(self.values) > 1)}"

    def _range(self, values: Values) -> tuple[float, float]:
        low = float(values.min()) if self.min is None else self.min
        high = float(values.max()) if self.max is None else self.max
        if low < high:
            return low, high
        room = max(1, abs(low), abs(high))
        if self.max is not None:
            return high - room, high
        if self.min is not None or self.style == "bars":
            return low, low + room
        return low - room, high + room


def _shares(values: Values, low: float, high: float) -> Values:
    return np.asarray((values.clip(low, high) - low) / (high - low))


def _bars(values: Values, low: float, high: float, stage: Stage) -> Lit:
    """Draw equally wide bars, with a gap where there is room, by [row from the bottom, column]."""
    pitch = (stage.width + 1) // len(values)
    gap = int(pitch >= 3 or len(values) == 1)
    if not gap:
        pitch = stage.width // len(values)
    zero = np.floor(_shares(np.zeros(1), low, high) * stage.height + 0.5)
    tips = np.floor(_shares(values, low, high) * stage.height + 0.5)
    # Only zero looks like zero.
    off_zero = np.sign(values.clip(low, high) - np.clip(0, low, high))
    tips = np.where(tips == zero, zero + off_zero, tips).clip(0, stage.height)
    rows = np.arange(stage.height)[:, None]
    bars = (rows >= np.minimum(zero, tips)) & (rows < np.maximum(zero, tips))
    columns = bars.repeat(pitch, axis=1)
    if gap:
        columns[:, pitch - 1 :: pitch] = False
    used = columns.shape[1] - gap
    spare = stage.width - used
    return np.pad(columns[:, :used], ((0, 0), (spare // 2, spare - spare // 2)))


def _line(values: Values, low: float, high: float, stage: Stage) -> Lit:
    """Draw a line, by [row from the bottom, column]. Neighbours share a steep step."""
    heights = _shares(values, low, high) * (stage.height - 1)
    columns = np.rint(np.linspace(0, stage.width - 1, len(values)))
    y = np.floor(np.interp(np.arange(stage.width), columns, heights) + 0.5)
    halfway = np.trunc(np.diff(y) / 2)
    rest = np.diff(y) - halfway - np.sign(np.diff(y))
    reach = np.stack([y, y + np.append(halfway, 0), y - np.insert(rest, 0, 0)])
    rows = np.arange(stage.height)[:, None]
    lit: Lit = (rows >= np.fmin.reduce(reach)) & (rows <= np.fmax.reduce(reach))
    return lit
