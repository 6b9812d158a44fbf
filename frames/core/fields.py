"""Names and regions, as users write them."""

import re
from typing import Annotated, NamedTuple

import regex
from pydantic import AfterValidator, BeforeValidator, Field

from ...config.errors import Fault, Invalid

# Unlike re's, this \w takes the vowel signs of such scripts as Devanagari and Thai.
NAME = regex.compile(r"[\w\p{N}][\w\p{N}.-]{0,39}")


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
            cause = (
                f"is empty or does not fit in {width} x {height}. Give x,y,width,height that stay "
                "inside it."
            )
            raise Invalid(f"region = {region} {cause}", [Fault("region", f"This {cause}")])
        return box

    @property
    def area(self) -> tuple[slice, slice]:
        """The box as an index into pixels."""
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


Name = Annotated[str, AfterValidator(_checked_name)]
Region = Annotated[str, BeforeValidator(_region_as_text), Field(examples=["8,0,24,8"])]
