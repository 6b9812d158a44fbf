"""Seven-segment digits. Each is a cell of 4 x 5 pixels, in which eight pixels are its LEDs:

. a . .
f . b .
. g . .
e . c .
. d . p
"""

from typing import Annotated

from pydantic import AfterValidator, Field

from ..model import AnyCase, Model, Whole

CELL_WIDTH = 4
CELL_HEIGHT = 5
# The x and y of each segment in its cell. p is the decimal point.
SEGMENTS = {
    "a": (1, 0),
    "b": (2, 1),
    "c": (2, 3),
    "d": (1, 4),
    "e": (0, 3),
    "f": (0, 1),
    "g": (1, 2),
    "p": (3, 4),
}


def segment_named(text: str) -> str:
    """Return a segment's letter. The point has several names."""
    name = text.strip().lower()
    return "p" if name in ("dp", ".", "h") else name


def segment_at(x: int, y: int) -> str | None:
    place = (x % CELL_WIDTH, y)
    return next((name for name, own in SEGMENTS.items() if own == place), None)


def _each_segment_once(text: str) -> str:
    order = "".join(segment_named(letter) for letter in text if letter not in " ,")
    # In "abcdefgdp", the second d belongs to the point.
    if order.count("d") == 2:
        order = order.replace("dp", "p")
    if sorted(order) not in (sorted("abcdefg"), sorted(SEGMENTS)):
        raise ValueError(
            'must have each of a to g once, and p if there is a point, such as "abcdefgp". List '
            "outputs that have no LED in chain.unused_outputs"
        )
    return order


class DigitSettings(Model):
    count: Whole = Field(ge=1, le=256)
    segments: Annotated[str, AnyCase, AfterValidator(_each_segment_once)] = "abcdefgp"
