"""Templates such as `{temp:.1f}°C`, and colours by threshold. A template is never evaluated."""

import re
from collections.abc import Callable
from contextlib import suppress
from string import Formatter
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field

from ...config.model import Number
from ...config.tables.values import VALUE_NAME
from .color import Color
from .readings import MISSING, Reading, as_number

_FORMAT = re.compile(
    r"(?P<align>[^{}]?[<>^])?[-+ ]?0?(?P<width>[0-9]{0,2})[,_]?(\.[0-9])?(?P<type>[defgs%]?)"
)
_MOST_WIDTH = 40
_MOST_FIELDS = 32
_DIGITS_SHOWN = 12
_BETWEEN_THRESHOLDS = re.compile(r",(?![^(]*\))")  # not the commas of rgb(1, 2, 3)


def names_in(template: str) -> list[str]:
    return [name for _, name, _, _ in Formatter().parse(template) if name is not None]


def filled(template: str, reading_of: Callable[[str], Reading | None]) -> str:
    parts = []
    for literal, name, form, _ in Formatter().parse(template):
        parts.append(literal)
        if name is not None:
            reading = reading_of(name)
            parts.append(formatted(reading.value if reading else MISSING, form or ""))
    return "".join(parts)


def formatted(value: float | str, form: str = "") -> str:
    """Format a value. A whole number has no point, and a text takes only the width of a number."""
    parts = _FORMAT.fullmatch(form)
    assert parts
    kind = parts["type"]
    number = as_number(value) if kind not in ("", "s") or not isinstance(value, str) else None
    with suppress(ValueError):
        if number is None:
            return format(value, form.removesuffix("s")) if kind == "s" else _padded(value, parts)
        number = float(f"{number:.{_DIGITS_SHOWN}g}") if not number.is_integer() else number
        is_whole = kind == "d" or (not kind and "." not in form and number.is_integer())
        text = format(round(number) if is_whole else number, form)
        # -0.04 would round to -0.0.
        return text if re.search("[1-9]", text) else format(0 if is_whole else 0.0, form)
    return _padded(value if isinstance(value, str) else formatted(value), parts)


def _padded(value: float | str, parts: re.Match[str]) -> str:
    usual = ">" if parts["type"] not in ("", "s") else "<"
    return format(value, f"{parts['align'] or usual}{parts['width']}")


def _checked(template: str) -> str:
    try:
        fields = [field for field in Formatter().parse(template) if field[1] is not None]
    except ValueError:
        raise ValueError(
            "has a brace that is not closed or opened. For a brace, write two"
        ) from None
    for _, name, form, conversion in fields:
        if conversion or not VALUE_NAME.fullmatch(name or ""):
            raise ValueError("may hold only names and formats, such as {temp} or {temp:.1f}")
        parts = _FORMAT.fullmatch(form or "")
        if not parts or int(parts["width"] or 0) > _MOST_WIDTH:
            raise ValueError(
                f"has a format that is not allowed. Use such as .1f, 02d or >5, with a width of up "
                f"to {_MOST_WIDTH} and up to 9 decimals"
            )
    if len(fields) > _MOST_FIELDS:
        raise ValueError(f"has too many names. Use at most {_MOST_FIELDS}")
    return template


def _as_pairs(colors: object) -> object:
    """Read `0=lime,25=orange`, and `{"0": "lime"}`."""
    if isinstance(colors, str):
        return [each.split("=", 1) for each in _BETWEEN_THRESHOLDS.split(colors[:1000])]
    return list(colors.items()) if isinstance(colors, dict) else colors


Template = Annotated[
    str, Field(min_length=1, max_length=1000, examples=["{temp:.1f}°C"]), AfterValidator(_checked)
]
Thresholds = Annotated[
    tuple[tuple[Number, Color], ...],
    Field(min_length=1, max_length=16, fail_fast=True, examples=[[[0, "lime"], [25, "orange"]]]),
    BeforeValidator(_as_pairs),
]


def color_for(reading: Reading | None, thresholds: Thresholds | None) -> str | None:
    """Return the colour of the highest threshold that a value has reached, if any."""
    number = reading.number if reading else None
    reached = [pair for pair in thresholds or () if number is not None and pair[0] <= number]
    return max(reached)[1] if reached else None
