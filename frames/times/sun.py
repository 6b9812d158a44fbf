"""Sunrise and sunset."""

from bisect import bisect_left
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache

# The sun's centre is this high when its upper edge, lifted by refraction, touches the horizon.
_HORIZON_DEGREES = -0.833
_HALF_DAY_MINUTES = 12 * 60


@lru_cache(maxsize=32)
def sun_times(
    day: date, latitude: float, longitude: float, zone: tzinfo | None
) -> dict[str, datetime]:
    """Return `sunrise` and `sunset` on the wall clock, to the minute.

    In a polar night both are at noon. In a polar day they are 12 hours before and after it.
    """
    # In the place's solar time, both fall on one date even where the sun sets after midnight.
    solar_zone = timezone(timedelta(minutes=round(4 * longitude)))
    solar_day = datetime.combine(day, time(12), zone).astimezone(solar_zone).date()
    noon = datetime.combine(solar_day, time(12), solar_zone)
    minute = timedelta(minutes=1)
    sunrise = _first_dark_minute(noon, -minute, latitude, longitude)
    sunset = _first_dark_minute(noon, minute, latitude, longitude)
    return {
        "sunrise": sunrise.astimezone(zone).replace(tzinfo=None),
        "sunset": sunset.astimezone(zone).replace(tzinfo=None),
    }


def _first_dark_minute(
    noon: datetime, step: timedelta, latitude: float, longitude: float
) -> datetime:
    """Search from noon towards midnight for the first minute at which the sun is down.

    astral's own `sunrise` and `sunset` find nothing on the day when they cross 00:00 UTC.
    """
    from astral import Observer, sun

    observer = Observer(latitude, longitude)

    def is_dark(steps: int) -> bool:
        when = (noon + steps * step).astimezone(UTC)
        return sun.elevation(observer, when, with_refraction=False) < _HORIZON_DEGREES

    return noon + step * bisect_left(range(_HALF_DAY_MINUTES), True, key=is_dark)
