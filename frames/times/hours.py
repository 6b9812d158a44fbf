"""When something holds: a page's `when`, and a period of the schedule."""

import re
from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import lru_cache
from itertools import islice
from typing import TYPE_CHECKING, Annotated, Literal, NamedTuple, Self, get_args

from pydantic import AfterValidator, BeforeValidator, Field, create_model, model_validator

from ...config.durations import in_seconds
from ...config.errors import UserError
from ...config.model import Model
from .dates_of_year import Dates, includes
from .sun import sun_times
from .zone import is_clock_set, time_zone

Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]

_DAYS = get_args(Day)
_FULL_DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_SPANS = {"weekdays": "mon-fri", "weekend": "sat-sun", "weekends": "sat-sun"}
_SUN = re.compile(r"(sunrise|sunset)(?:([+-])([0-9.]+[hm][0-9a-z]*))?")
_MAX_SHIFT_H = 6
_ONE_DAY = timedelta(days=1)
_DAYS_AHEAD = 4 * 366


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
    """Read days that are written as `mon-fri,sun`, `weekend` or `["Monday"]`."""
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

if TYPE_CHECKING:
    _WithExcept = Model
else:
    # The field's name is a word of Python, so no class can spell it.
    _except = (Dates | None, Field(None, description="Days on which it does not begin."))
    _WithExcept = create_model("WithExcept", __base__=Model, **{"except": _except})


class Hours(_WithExcept):
    """A time of day, on some days."""

    start: TimeOfDay = "00:00"
    """When it begins: such as `22:30`, `sunrise`, `sunset` or `sunset+30m`."""
    end: TimeOfDay = "24:00"
    """When it ends: on the next day, if that is earlier than `start`."""
    days: (
        Annotated[
            tuple[Day, ...], Field(min_length=1, fail_fast=True), BeforeValidator(_listed_days)
        ]
        | None
    ) = None
    """The days on which it begins. By default, all."""
    dates: Dates | None = None
    """It begins only on these: `2027-01-10`, `2026-12-27..2027-01-10`, or each year's `12-24`."""

    @model_validator(mode="after")
    def _has_a_length(self) -> Self:
        if self.start == self.end:
            raise ValueError("starts when it ends. For the whole day, use 00:00 to 24:00")
        return self

    def begins_on(self, day: date) -> bool:
        if self.days and _DAYS[day.weekday()] not in self.days:
            return False
        if self.dates and not includes(self.dates, day):
            return False
        return not includes(getattr(self, "except") or (), day)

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


class Place(NamedTuple):
    """Where the sign hangs, which gives hours their meaning."""

    zone: str | None = None
    latitude: float | None = None
    longitude: float | None = None

    def holds(self, hours: Hours, unix_s: float) -> bool:
        """Whether this time lies in the hours. None does while the clock is not set."""
        if not is_clock_set(unix_s):
            return False
        # Reading the wall clock each time is what makes daylight-saving changes come out right.
        wall = self.wall_time(unix_s)
        days = (wall.date() + later * _ONE_DAY for later in (0, -1, 1))
        return any(start <= wall < end for day in days for start, end in self._span(hours, day))

    def next_start(self, hours: Hours, unix_s: float) -> datetime | None:
        """Return the time on the wall at which the hours next begin, if that is within years."""
        wall = self.wall_time(unix_s)
        return next(
            (start for start in _first_starts(self, hours, wall.date()) if start > wall), None
        )

    def wall_time(self, unix_s: float) -> datetime:
        return (
            datetime.fromtimestamp(unix_s, UTC).astimezone(self._time_zone()).replace(tzinfo=None)
        )

    def _span(self, hours: Hours, day: date) -> Iterator[tuple[datetime, datetime]]:
        """Yield the start and the end of the hours that begin on this day, if any do."""
        if hours.begins_on(day):
            last_day = day + _ONE_DAY if self._ends_next_day(hours, day.year) else day
            yield self._on(day, hours.start), self._on(last_day, hours.end)

    def _time_zone(self) -> tzinfo | None:
        """Return its zone, or the system's if the system has dropped that one."""
        try:
            return time_zone(self.zone)
        except UserError:
            return time_zone(None)

    def _ends_next_day(self, hours: Hours, year: int) -> bool:
        """Whether the hours run past midnight. The answer is the same all year.

        So `sunset-21:00` is no time at all in a northern June, and not almost a whole day.
        """
        if hours.is_overnight or not hours.follows_the_sun:
            return hours.is_overnight
        # The 21st of each month includes the longest day and the shortest.
        days = (date(year, month, 21) for month in range(1, 13))
        return all(self._on(day, hours.end) <= self._on(day, hours.start) for day in days)

    def _on(self, day: date, text: str) -> datetime:
        if sun := _SUN.fullmatch(text):
            times = sun_times(day, self.latitude or 0, self.longitude or 0, self._time_zone())
            shift = timedelta(minutes=round(in_seconds(sun[3] or "0") / 60))
            return times[sun[1]] + (-shift if sun[2] == "-" else shift)
        return datetime.combine(day, time()) + timedelta(hours=int(text[:2]), minutes=int(text[3:]))


@lru_cache(maxsize=128)
def _first_starts(place: Place, hours: Hours, first_day: date) -> list[datetime]:
    """Return the first two starts from this day on. The first may be over already."""
    days = (first_day + ahead * _ONE_DAY for ahead in range(_DAYS_AHEAD))
    starts = (start for day in days for start, end in place._span(hours, day) if start < end)
    return list(islice(starts, 2))
