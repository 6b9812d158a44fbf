"""By the time of day: a ceiling on brightness, and a preset to show."""

from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, model_validator

from ...config.model import Model, Number
from ..core.fields import Name
from ..times.hours import Hours, Place, TimeOfDay
from ..times.zone import ZoneName

Percent = Annotated[Number, Field(ge=0, le=100)]


def _with_nothing_required(schema: dict[str, Any]) -> None:
    schema.pop("required", None)


class Period(Hours):
    """Hours in which the panel is dimmed, or shows a preset. With `dates`, it needs no times."""

    model_config = ConfigDict(json_schema_extra=_with_nothing_required)

    start: TimeOfDay
    """When it begins: such as `22:30`, `sunrise`, `sunset` or `sunset+30m`."""
    end: TimeOfDay
    """When it ends: on the next day, if that is earlier than `start`."""
    percent: Percent
    """The highest brightness meanwhile. 0 is dark. With a preset, it may be left out."""
    preset: Name | None = None
    """A preset to show meanwhile. Afterwards, what showed before comes back."""
    exclusive: bool = False
    """Show only the preset. Pages and layers that are sent meanwhile wait for the period's end."""

    @model_validator(mode="before")
    @classmethod
    def _with_defaults(cls, values: Any) -> Any:
        """Fill in the fields that a period may leave out.

        A period with a preset need not dim, and one with dates may take the whole day.
        """
        if not isinstance(values, dict):
            return values
        undimmed = {"percent": 100} if values.get("preset") else {}
        all_day = {"start": "00:00", "end": "24:00"} if values.get("dates") else {}
        return undimmed | all_day | values

    @model_validator(mode="after")
    def _has_something_to_show(self) -> Self:
        if self.exclusive and not self.preset:
            raise ValueError("is exclusive, but has no preset to show. Give it one")
        return self


class Schedule(Model):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {"periods": [{"start": "22:00", "end": "07:00", "percent": 10}]},
                {
                    "periods": [{"start": "sunset", "end": "sunrise", "percent": 30}],
                    "latitude": 52.5,
                    "longitude": 13.4,
                },
            ]
        }
    )

    periods: tuple[Period, ...] = Field(max_length=48, fail_fast=True)
    """Where two overlap, one with `dates` beats one without. Among the rest, the dimmer one holds,
    and the preset of the later one in the list."""
    zone: ZoneName | None = None
    """The time zone, which the pages' hours follow too. The default is the system's."""
    latitude: Number | None = Field(None, ge=-90, le=90)
    """Degrees north, for sunrise and sunset."""
    longitude: Number | None = Field(None, ge=-180, le=180)
    """Degrees east."""

    @model_validator(mode="after")
    def _knows_its_place(self) -> Self:
        is_placed = self.latitude is not None and self.longitude is not None
        if not is_placed and any(period.follows_the_sun for period in self.periods):
            raise ValueError("Sunrise and sunset need a place. Give latitude and longitude")
        return self

    @property
    def place(self) -> Place:
        return Place(self.zone, self.latitude, self.longitude)

    def periods_at(self, unix_s: float) -> list[Period]:
        """Return the periods that hold at this time."""
        return _periods_in(self, int(unix_s // 60)) if self.periods else []

    def ceiling_percent(self, unix_s: float, may_be_dark: bool = True) -> float:
        percents = (period.percent for period in self.periods_at(unix_s))
        return min((percent for percent in percents if percent or may_be_dark), default=100)

    def preset_period_at(self, unix_s: float) -> Period | None:
        """Return the period whose preset shows at this time."""
        return next((each for each in reversed(self.periods_at(unix_s)) if each.preset), None)


NO_SCHEDULE = Schedule(periods=())


@lru_cache(maxsize=1)  # it is asked for each frame
def _periods_in(schedule: Schedule, unix_minute: int) -> list[Period]:
    holding = [each for each in schedule.periods if schedule.place.holds(each, 60 * unix_minute)]
    return [each for each in holding if each.dates] or holding
