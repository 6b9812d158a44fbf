"""Days and their ranges: `2027-01-10`, `2026-12-27..2027-01-10`, or each year's `12-24..12-26`."""

import re
from datetime import date
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

_DAY = re.compile(r"(?:([0-9]{4})-)?([0-9]{1,2})-([0-9]{1,2})")
_LEAP_YEAR = 2000
_FORMS = "must be a day such as 2027-01-10, each year's 12-24, or a range such as 12-24..12-26"


def _checked_day(text: str) -> str:
    if not (parts := _DAY.fullmatch(text.strip())):
        raise ValueError(_FORMS)
    try:
        day = date(int(parts[1] or _LEAP_YEAR), int(parts[2]), int(parts[3]))
    except ValueError:
        raise ValueError("is no day of the calendar. Write the month before the day") from None
    return day.isoformat() if parts[1] else f"{day:%m-%d}"


def _checked_range(text: str) -> str:
    first, dots, last = text.partition("..")
    if not dots:
        return _checked_day(first)
    first, last = _checked_day(first), _checked_day(last)
    if len(first) != len(last):
        raise ValueError("has a year at only one end. Give it at both, or at neither")
    if last < first and _has_year(first):
        raise ValueError("ends before it starts. Put the earlier day first")
    return f"{first}..{last}"


def _listed(dates: object) -> object:
    return dates.split(",") if isinstance(dates, str) else dates


def _has_year(day: str) -> bool:
    return day.count("-") == 2


Dates = Annotated[
    tuple[Annotated[str, Field(max_length=40), AfterValidator(_checked_range)], ...],
    Field(min_length=1, max_length=100, fail_fast=True, examples=[["12-24..12-26"]]),
    BeforeValidator(_listed),
]


def includes(dates: tuple[str, ...], day: date) -> bool:
    whole = day.isoformat()
    for each in dates:
        first, _, last = each.partition("..")
        last = last or first
        own = whole if _has_year(first) else whole[5:]
        runs_over_new_year = last < first
        if not last < own < first if runs_over_new_year else first <= own <= last:
            return True
    return False
