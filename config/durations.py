"""Lengths of time, as users write them."""

import re
from typing import Annotated

from pydantic import BeforeValidator, Field

from .model import Number

_UNIT_NAMES = {
    0.001: "ms msec millisecond milliseconds",
    1: "s sec secs second seconds",
    60: "m min mins minute minutes",
    3600: "h hr hrs hour hours",
    86_400: "d day days",
    7 * 86_400: "w wk week weeks",
}
_UNITS_S = {name: seconds for seconds, names in _UNIT_NAMES.items() for name in names.split()}
_AMOUNT = re.compile(r"([0-9]{1,9}(?:\.[0-9]{1,9})?)\s?([a-z]+)(?:,?\s?(?:and\s)?)")
_HOURS_MINUTES_SECONDS = re.compile(r"([0-9]{1,4}):([0-5][0-9]):([0-5][0-9])")
_YEAR_S = 366 * 86_400


def in_seconds(text: str) -> float:
    """Parse a number of seconds, or a length of time such as `1h30m`, `14 days` or `0:05:00`."""
    text = text.strip().lower()
    if on_a_clock := _HOURS_MINUTES_SECONDS.fullmatch(text):
        hours, minutes, seconds = map(int, on_a_clock.groups())
        return 3600 * hours + 60 * minutes + seconds
    amounts = _AMOUNT.findall(text) if len(text) < 100 and not _AMOUNT.sub("", text) else []
    if amounts and all(unit in _UNITS_S for _, unit in amounts):
        return sum(float(amount) * _UNITS_S[unit] for amount, unit in amounts)
    try:
        return float(text)
    except ValueError:
        raise ValueError("must be a number of seconds, or a time such as 5s, 2m or 1h") from None


Duration = Annotated[
    Number, BeforeValidator(lambda value: in_seconds(value) if isinstance(value, str) else value)
]
BlinkSeconds = Annotated[Duration, Field(ge=0.04, le=3600)]
Seconds = Annotated[Duration, Field(gt=0, le=_YEAR_S)]
