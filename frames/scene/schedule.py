"""A ceiling on brightness by the time of day."""

import re
from typing import Annotated

from pydantic import AfterValidator, ConfigDict, Field, model_validator

from ...config.model import Model, Number
from ..core.zone import ZoneName, local_time

Percent = Annotated[Number, Field(ge=0, le=100)]


def _padded(time: str) -> str:
    match = re.fullmatch(r"([01]?[0-9]|2[0-3]|24(?=:00)):([0-5][0-9])", time.strip())
    if not match:
        raise ValueError("must be a time on the 24-hour clock, such as 22:30")
    return f"{int(match[1]):02}:{match[2]}"


TimeOfDay = Annotated[str, AfterValidator(_padded), Field(examples=["22:30"])]


class Period(Model):
    start: TimeOfDay
    """When it begins each day."""
    end: TimeOfDay
    """When it ends: on the next day, if that is earlier than `start`."""
    percent: Percent
    """The highest brightness meanwhile. 0 is dark."""

    @model_validator(mode="after")
    def _has_a_length(self) -> "Period":
        if self.start == self.end:
            raise ValueError("starts when it ends. For the whole day, use 00:00 to 24:00")
        return self

    def holds(self, time: str) -> bool:
        if self.start < self.end:
            return self.start <= time < self.end
        return time >= self.start or time < self.end


class Schedule(Model):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"periods": [{"start": "22:00", "end": "07:00", "percent": 10}]}]
        }
    )

    periods: tuple[Period, ...] = Field(max_length=48)
    """Where two overlap, the dimmer one holds."""
    zone: ZoneName | None = None
    """The time zone. The default is the system's."""

    def ceiling_percent(self, unix_s: float) -> float:
        # Reading the wall clock each time is what makes daylight-saving changes come out right.
        time = f"{local_time(unix_s, self.zone):%H:%M}" if self.periods else ""
        return min((period.percent for period in self.periods if period.holds(time)), default=100)
