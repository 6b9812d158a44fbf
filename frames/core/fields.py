"""Names, regions and lengths of time, as users write them."""

import re
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field

from ...config.errors import UserError
from ...config.model import Number

NAME = re.compile(r"\w[\w.-]{0,39}")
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


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    @classmethod
    def of(cls, region: str | None, width: int, height: int) -> "Box":
        """The region, in an area of this size. With none, the whole area."""
        if region is None:
            return cls(0, 0, width, height)
        box = cls(*map(int, region.split(",")))
        if not (0 < box.width <= width - box.x and 0 < box.height <= height - box.y):
            raise UserError(
                f"region = {region} is empty or does not fit in {width} x {height}. Give "
                "x,y,width,height that stay inside it."
            )
        return box

    @property
    def area(self) -> tuple[slice, slice]:
        """To index pixels with."""
        return slice(self.y, self.y + self.height), slice(self.x, self.x + self.width)

    def overlaps(self, other: "Box") -> bool:
        pairs = zip(self.area, other.area, strict=True)
        return all(ours.start < theirs.stop and theirs.start < ours.stop for ours, theirs in pairs)


def _region_as_text(region: object) -> object:
    if isinstance(region, dict) and set(region) <= set(Box._fields):
        region = [({"x": 0, "y": 0} | region).get(name) for name in Box._fields]
    if isinstance(region, list | tuple):
        region = ",".join(map(str, region))
    if not isinstance(region, str) or not re.fullmatch(r"( *[0-9]{1,4} *,){4}", region + ","):
        raise ValueError('must be four whole numbers, "x,y,width,height", such as "8,0,24,8"')
    return region.replace(" ", "")


def _checked_name(name: str) -> str:
    if not NAME.fullmatch(name):
        raise ValueError("must be 1 to 40 letters, digits, dots, dashes or underscores")
    return name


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


Name = Annotated[str, AfterValidator(_checked_name)]
Region = Annotated[str, BeforeValidator(_region_as_text), Field(examples=["8,0,24,8"])]
Duration = Annotated[
    Number, BeforeValidator(lambda value: in_seconds(value) if isinstance(value, str) else value)
]
BlinkSeconds = Annotated[Duration, Field(ge=0.04, le=3600)]
Seconds = Annotated[Duration, Field(gt=0, le=_YEAR_S)]
