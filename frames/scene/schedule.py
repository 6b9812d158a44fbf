"""By the time of day: a ceiling on brightness, and a preset to show."""

import re
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, model_validator

from ...config.errors import UserError
from ...config.model import Model, Number
from ..core.fields import Name, in_seconds
from ..core.zone import ZoneName, is_clock_set, time_zone
from .sun import sun_times

Percent = Annotated[Number, Field(ge=0, le=100)]
Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]

_DAYS = get_args(Day)
_FULL_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SPANS = {"weekdays": "mon-fri", "weekend": "sat-sun", "weekends": "sat-sun"}
_SUN = re.compile(r"(sunrise|sunset)(?:([+-])([0-9.]+[hm][0-9a-z]*))?")
_MAX_SHIFT_H = 6
_ONE_DAY = timedelta(days=1)


def _checked_time(text: str) -> str:
    text = text.strip().lower()
    if sun := _SUN.fullmatch(text.replace(" ", "")):
        if in_seconds(sun[3] or "0") > _MAX_SHIFT_H * 3600:
            raise ValueError(f"is too far from {sun[1]}. Use at most {_MAX_SHIFT_H}h")
        return sun[0]
    match = re.fullmatch(r"([01]?[0-9]|2[0-3]|24(?=:00)):([0-5][0-9])", text)
    if not match:
        raise ValueError(
            "must be a time on the 24-hour clock, such as 22:30, or sunrise, sunset or sunset+30m"
        )
    return f"{int(match[1]):02}:{match[2]}"


def _listed_days(days: object) -> object:
    """From such as `mon-fri,sun`, `weekend` or `["Monday"]`."""
    if isinstance(days, list | tuple) and all(isinstance(day, str) for day in days):
        days = ",".join(days)
    if not isinstance(days, str):
        return days
    numbers = set()
    for span in days.lower().replace(",", " ").split():
        first, _, last = _SPANS.get(span, span).partition("-")
        start, end = _day_number(first), _day_number(last or first)
        numbers |= {(start + later) % 7 for later in range((end - start) % 7 + 1)}
    return [_DAYS[number] for number in sorted(numbers)]


def _day_number(word: str) -> int:
    for number, day in enumerate(_FULL_DAYS):
        if len(word) > 1 and day.startswith(word):
            return number
    raise ValueError("must be days of the week, such as sat,sun or mon-fri")


TimeOfDay = Annotated[str, Field(max_length=40, examples=["22:30"]), AfterValidator(_checked_time)]


class Period(Model):
    start: TimeOfDay
    """When it begins: such as `22:30`, `sunrise`, `sunset` or `sunset+30m`."""
    end: TimeOfDay
    """When it ends: on the next day, if that is earlier than `start`."""
    percent: Percent
    """The highest brightness meanwhile. 0 is dark. With a preset, it may be left out."""
    days: (
        Annotated[
            tuple[Day, ...], Field(min_length=1, fail_fast=True), BeforeValidator(_listed_days)
        ]
        | None
    ) = None
    """The days on which it begins. By default, all."""
    preset: Name | None = None
    """A preset to show meanwhile. Afterwards, what showed before comes back."""
    exclusive: bool = False
    """Show only the preset. Pages and layers that are sent meanwhile wait for the period's end."""

    @model_validator(mode="before")
    @classmethod
    def _need_not_dim(cls, values: Any) -> Any:
        has_preset = isinstance(values, dict) and values.get("preset")
        return {"percent": 100} | values if has_preset else values

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        if self.start == self.end:
            raise ValueError("starts when it ends. For the whole day, use 00:00 to 24:00")
        if self.exclusive and not self.preset:
            raise ValueError("is exclusive, but has no preset to show. Give it one")
        return self

    @property
    def follows_the_sun(self) -> bool:
        return "sun" in self.start + self.end

    @property
    def is_overnight(self) -> bool:
        """Whether its words alone say that it ends on the next day, wherever the place is."""
        if not self.follows_the_sun:
            return self.end < self.start
        if self.end.startswith("sun"):
            return self.end.startswith("sunrise") and _is_noon_or_later(self.start)
        return self.end <= "03:00" or (self.end <= "12:00" and _is_noon_or_later(self.start))


def _is_noon_or_later(text: str) -> bool:
    return text.startswith("sunset") if text.startswith("sun") else text >= "12:00"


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
    """Where two overlap, the dimmer one holds, and the preset of the later one in the list."""
    zone: ZoneName | None = None
    """The time zone. The default is the system's."""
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

    def periods_at(self, unix_s: float) -> list[Period]:
        """Return the periods that hold at this time. None does while the clock is not set."""
        if not self.periods or not is_clock_set(unix_s):
            return []
        return _periods_in(self, int(unix_s // 60))

    def ceiling_percent(self, unix_s: float, may_be_dark: bool = True) -> float:
        percents = (period.percent for period in self.periods_at(unix_s))
        return min((percent for percent in percents if percent or may_be_dark), default=100)

    def preset_period_at(self, unix_s: float) -> Period | None:
        """Return the period whose preset shows at this time."""
        return next((each for each in reversed(self.periods_at(unix_s)) if each.preset), None)

    def holds(self, period: Period, day: date, wall: datetime) -> bool:
        if period.days and _DAYS[day.weekday()] not in period.days:
            return False
        last_day = day + _ONE_DAY if self._ends_next_day(period, day.year) else day
        return self._on(day, period.start) <= wall < self._on(last_day, period.end)

    def wall_time(self, unix_s: float) -> datetime:
        return (
            datetime.fromtimestamp(unix_s, UTC).astimezone(self._time_zone()).replace(tzinfo=None)
        )

    def _time_zone(self) -> tzinfo | None:
        """Return its zone, or the system's if the system has dropped that one."""
        try:
            return time_zone(self.zone)
        except UserError:
            return time_zone(None)

    def _ends_next_day(self, period: Period, year: int) -> bool:
        """Whether the period runs past midnight. The answer is the same all year.

        So `sunset-21:00` is no time at all in a northern June, and not almost a whole day.
        """
        if period.is_overnight or not period.follows_the_sun:
            return period.is_overnight
        # The 21st of each month includes the longest day and the shortest.
        days = (date(year, month, 21) for month in range(1, 13))
        return all(self._on(day, period.end) <= self._on(day, period.start) for day in days)

    def _on(self, day: date, text: str) -> datetime:
        if sun := _SUN.fullmatch(text):
            times = sun_times(day, self.latitude or 0, self.longitude or 0, self._time_zone())
            shift = timedelta(minutes=round(in_seconds(sun[3] or "0") / 60))
            return times[sun[1]] + (-shift if sun[2] == "-" else shift)
        return datetime.combine(day, time()) + timedelta(hours=int(text[:2]), minutes=int(text[3:]))


NO_SCHEDULE = Schedule(periods=())


@lru_cache(maxsize=1)  # it is asked for each frame
def _periods_in(schedule: Schedule, unix_minute: int) -> list[Period]:
    # Reading the wall clock each time is what makes daylight-saving changes come out right.
    wall = schedule.wall_time(60 * unix_minute)
    days = [wall.date() + later * _ONE_DAY for later in (0, -1, 1)]
    return [each for each in schedule.periods if any(schedule.holds(each, d, wall) for d in days)]
