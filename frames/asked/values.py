"""Named values: a number or a text that content shows, and that can go stale."""

from collections.abc import Mapping
from typing import Annotated, NamedTuple

from pydantic import BeforeValidator, Field, StrictStr

from ...config.errors import UserError
from ...config.model import Number
from ..core.readings import Reading, as_number
from ..scripts.characters import encodable
from .deadline import NEVER, Deadline, Now

MAX_VALUES = 200
MAX_HISTORY = 128
MAX_NUMBER = 1e15

Amount = Annotated[Number, Field(ge=-MAX_NUMBER, le=MAX_NUMBER)]
NumberOrText = Annotated[
    Annotated[StrictStr, Field(max_length=255), BeforeValidator(encodable)] | Amount,
    Field(union_mode="left_to_right"),
]


class AskedValue(NamedTuple):
    reading: Reading
    lifetime_s: float | None = None
    deadline: Deadline = NEVER


def next_value(
    old: AskedValue | None, value: float | str, lifetime_s: float | None, now: Now
) -> AskedValue:
    """Take a new reading. A number joins the history."""
    history = old.reading.history if old else ()
    number = as_number(value)
    if number is not None and abs(number) <= MAX_NUMBER:
        history = (*history, number)[-MAX_HISTORY:]
    return AskedValue(Reading(value, history), lifetime_s, Deadline.after(lifetime_s, now))


def sum_with(old: AskedValue | None, amount: float, now: Now) -> float:
    """Add to a value. One that is missing or stale counts as 0."""
    if not old or old.deadline.has_passed(now):
        return amount
    if old.reading.number is None:
        raise UserError("The value is a text, so nothing can be added. Set it to a number first.")
    # Without the rounding, ten times 0.1 would not be 1.
    return min(max(float(f"{old.reading.number + amount:.15g}"), -MAX_NUMBER), MAX_NUMBER)


def fresh_readings(values: Mapping[str, AskedValue], now: Now) -> dict[str, Reading]:
    return {
        name: each.reading for name, each in values.items() if not each.deadline.has_passed(now)
    }
