"""Named values, which templates, bars and charts show."""

from dataclasses import replace
from typing import Any, Self

from pydantic import ConfigDict, model_validator

from ...config.durations import Seconds
from ...config.errors import NotFound
from ...config.model import Model
from ...config.numbers import number_or_text
from ...config.tables.values import ValueName
from ...daemon.display import Display
from ...daemon.state.keeper import Rules
from ...daemon.status.live import ValueStatus
from ...frames.asked.asked import Asked, without
from ...frames.asked.deadline import Now
from ...frames.asked.values import Amount, NumberOrText, next_value, sum_with
from ...frames.scene.sign import Sign
from ..parsing import validated

# A sensor cannot mend a page that its reading does not suit.
_RULES = Rules(may_park=True)


class ValueRequest(Model):
    """One of `value` and `add`. A plain body is a value."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"value": 21.5, "lifetime": 600}, {"add": 1}]}
    )

    value: NumberOrText | None = None
    """A number or a text."""
    add: Amount | None = None
    """Add this to it. A value that is missing or stale counts as 0."""
    lifetime: Seconds | None = None
    """Seconds until it is stale, unless it is sent again."""

    @classmethod
    def from_plain(cls, text: str) -> dict[str, Any]:
        return {"value": number_or_text(text)}

    @model_validator(mode="after")
    def _says_one_thing(self) -> Self:
        if (self.value is None) == (self.add is None):
            raise ValueError('needs one of value and add, such as {"value": 21.5}')
        return self


class _NamedValue(Model):
    name: ValueName


def list_values(display: Display) -> list[ValueStatus]:
    return ValueStatus.all_of(display.asked, display.clock())


def read_value(display: Display, name: str) -> ValueStatus:
    asked = display.asked
    _check_is_there(asked, name)
    return ValueStatus.of(name, asked, display.clock())


def put_value(display: Display, name: str, request: ValueRequest) -> ValueStatus:
    validated(_NamedValue, {"name": name})

    def put(sign: Sign, now: Now) -> Asked:
        values = sign.asked.values
        old = values.get(name)
        value = request.value if request.value is not None else sum_with(old, request.add or 0, now)
        new = next_value(old, value, request.lifetime, now)
        return replace(sign.asked, values={**values, name: new})

    view = display.change(f"value {name}", put, _RULES)
    return ValueStatus.of(name, view.sign.asked, view.now)


def remove_value(display: Display, name: str, rules: Rules = _RULES) -> None:
    def remove(sign: Sign, now: Now) -> Asked:
        _check_is_there(sign.asked, name)
        return replace(sign.asked, values=without(sign.asked.values, name))

    display.change(f"value {name}", remove, rules)


def _check_is_there(asked: Asked, name: str) -> None:
    if name not in asked.values:
        there = ", ".join(sorted(asked.values)[:20]) or "none"
        raise NotFound(f"There is no value {name[:40]!r}. The values are: {there}.")
