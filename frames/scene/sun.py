"""Sunrise and sunset."""

from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache

from ..core.zone import local_time


@lru_cache(maxsize=8)
def sun_times(
    day: date, latitude: float, longitude: float, zone: str | None
) -> dict[str, datetime]:
    """On the wall clock. In a polar night both are at noon; in a polar day, 12 hours from it."""
    from astral import Observer, sun

    observer = Observer(latitude, longitude)
    # In the place's solar time, both fall on one date even where the sun sets after midnight.
    solar = timezone(timedelta(minutes=round(4 * longitude)))
    offset = local_time(datetime.combine(day, time(12), solar).timestamp(), zone).tzinfo
    solar_day = datetime.combine(day, time(12), offset).astimezone(solar).date()
    noon = datetime.combine(solar_day, time(12), solar)
    times = {}
    for name, event, sign in (("sunrise", sun.sunrise, -1), ("sunset", sun.sunset, 1)):
        try:
            when = event(observer, solar_day, solar)
        except ValueError:
            when = noon + sign * timedelta(hours=12 * (sun.elevation(observer, noon) > 5))
        times[name] = local_time(when.timestamp(), zone).replace(
            tzinfo=None, second=0, microsecond=0
        )
    return times
