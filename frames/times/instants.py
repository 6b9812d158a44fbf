"""A point in time, as users write it. It is kept in ISO 8601, with its offset."""

import re
from datetime import UTC, datetime, timedelta
from functools import partial
from typing import Annotated

from pydantic import BeforeValidator, Field

from .zone import time_zone

_TIME_OF_DAY = re.compile(r"([01]?[0-9]|2[0-3]):([0-5][0-9])")
_DAY = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
# In a query, an unescaped + arrives as a space.
_LOST_PLUS = re.compile(r"(?<=[T ][0-9]{2}:[0-9]{2})([0-9:.]*) (?=[0-9]{2}:?[0-9]{2}$)")
_UNIX_TIME = re.compile(r"[0-9]{9,10}(\.[0-9]*)?")
_FORMS = "must be a time such as 2027-01-10T18:00, 2027-01-10T17:00Z, or 18:00"
_YEARS = range(1900, 3000)


def unix_s_of(instant: str) -> float:
    return datetime.fromisoformat(instant).timestamp()


def _in_iso(value: object, *, looks_back: bool = False, takes_whole_day: bool = False) -> str:
    """Parse a time, and return it in ISO 8601.

    A time with no offset is the system's. A time of day alone is the next such, or the last.
    """
    text = _LOST_PLUS.sub(r"\1+", str(value).strip()[:64].upper())
    try:
        if _UNIX_TIME.fullmatch(text):
            when = datetime.fromtimestamp(float(text), UTC)
        elif time_of_day := _TIME_OF_DAY.fullmatch(text):
            when = _nearest(int(time_of_day[1]), int(time_of_day[2]), looks_back)
        else:
            when = datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(_FORMS) from None
    if when.year not in _YEARS:
        raise ValueError(f"is too far away. Use a year from {_YEARS[0]} to {_YEARS[-1]}")
    if takes_whole_day and _DAY.fullmatch(text):
        when += timedelta(days=1)
    if when.tzinfo is None:
        zone = time_zone(None)
        when = when.replace(tzinfo=zone) if zone else when.astimezone()
    return when.isoformat()


def _nearest(hour: int, minute: int, looks_back: bool) -> datetime:
    now = datetime.now(time_zone(None)).replace(tzinfo=None)
    today = now.replace(hour=hour, minute=minute, second=0, microsecond=0)
    if looks_back:
        return today if today <= now else today - timedelta(days=1)
    return today if today > now else today + timedelta(days=1)


_EXAMPLE = Field(examples=["2027-01-10T18:00:00+01:00"])
ComingTime = Annotated[str, BeforeValidator(partial(_in_iso, looks_back=False)), _EXAMPLE]
PastTime = Annotated[str, BeforeValidator(partial(_in_iso, looks_back=True)), _EXAMPLE]
# A day alone lasts until its end.
Expiry = Annotated[str, BeforeValidator(partial(_in_iso, takes_whole_day=True)), _EXAMPLE]
