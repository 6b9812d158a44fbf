"""pydantic's errors as plain messages: the key, what is wrong, and the fix."""

import difflib
import json
import re
from collections.abc import Iterable
from typing import Any

from pydantic import SecretBytes, SecretStr, ValidationError
from pydantic_core import ErrorDetails

from ..errors import Fault
from .keypath import KeyPlace, Location, bare, fields, follow, is_model, members

_MAX_FAULTS = 40
_MAX_ECHO = 40
_MAX_MESSAGE = 400
_SECRET_KEY = re.compile(r"(?i)(token|password|secret|key)$")

# What is wanted in place of a value of the wrong type, by the start of pydantic's error type.
_WANTED = {
    "int_": "a whole number",
    "float_": "a number",
    "finite_number": "a finite number",
    "bool_": "true or false",
    "string_type": "text in quotes",
    "string_unicode": "valid Unicode text",
    "path_type": "a path in quotes",
    "tuple_type": "a list in [brackets]",
    "list_type": "a list in [brackets]",
    "set_type": "a list in [brackets]",
    "frozen_set_type": "a list in [brackets]",
    "dict_type": "a table of keys and values",
    "model_": "a table of keys and values",
}
_LIMITS = {
    "greater_than": "is too small. Use more than {gt}",
    "greater_than_equal": "is too small. Use {ge} or more",
    "less_than": "is too large. Use less than {lt}",
    "less_than_equal": "is too large. Use {le} or less",
    "string_too_short": "is too short. Use {min_length} or more characters",
    "string_too_long": "is too long. Use at most {max_length} characters",
    "too_short": "has too few items. Give {min_length} or more",
    "too_long": "has too many items. Give at most {max_length}",
    "string_pattern_mismatch": "has the wrong form. It must match {pattern}",
}


def describe(error: ValidationError, model: Any) -> list[str]:
    """Return a sentence or two for each fault. `model` is the type that was validated against."""
    messages = [_message(place, details, model) for place, details in _grouped(error, model)]
    if len(messages) > _MAX_FAULTS:
        messages[_MAX_FAULTS:] = ["There are more faults than these."]
    return messages


def faults_of(error: ValidationError, model: Any) -> list[Fault]:
    """Return the same faults, each with its field apart, for a form that has its own labels."""
    return [
        Fault(_dotted(place.path), _message(place, details, model, is_named=False))
        for place, details in _grouped(error, model)[:_MAX_FAULTS]
    ]


def _grouped(error: ValidationError, model: Any) -> list[tuple[KeyPlace, list[ErrorDetails]]]:
    found: dict[tuple[int | str, ...], tuple[KeyPlace, list[ErrorDetails]]] = {}
    for detail in error.errors(include_url=False)[: 10 * _MAX_FAULTS]:
        place = follow(model, detail["loc"])
        found.setdefault(place.path, (place, []))[1].append(detail)
    # A fault inside a value shows which branch of a union was meant: the others say nothing.
    outer = {path[:depth] for path in found for depth in range(len(path))}
    return [group for path, group in found.items() if path not in outer]


def nearest(word: object, choices: Iterable[str]) -> str | None:
    """The choice that `word` most likely misspells or shortens."""
    wanted = str(word)[:_MAX_ECHO].lower()
    by_lower = {choice.lower(): choice for choice in choices}
    near = difflib.get_close_matches(wanted, by_lower, 1)
    near += [name for name in by_lower if len(wanted) > 2 and wanted in name]
    return by_lower[near[0]] if near else None


def meant_key(model: Any, location: Location) -> str:
    """The dotted key at `location`; for an unknown key, the one that was probably meant."""
    place = follow(model, location)
    if place.owner and place.annotation is None:
        return _suggestion(place, model) or _dotted(place.path)
    return _dotted(place.path)


def _message(
    place: KeyPlace, details: list[ErrorDetails], model: Any, is_named: bool = True
) -> str:
    key = _dotted(place.path) if is_named else ""
    # Of a union's branches, the one that took the value's type says the most.
    detail = next((detail for detail in details if not _wanted(detail)), details[0])
    kind = detail["type"]
    context = detail.get("ctx", {})
    subject = (key + _echo(place, detail) if key else "") or ("The input" if is_named else "This")
    if kind == "extra_forbidden":
        return _unknown_key(place, model)
    if kind == "missing":
        return f"{key or 'This'} is missing. Add it."
    if kind in ("union_tag_invalid", "union_tag_not_found"):
        return _unknown_tag(place, detail)
    if kind == "json_invalid":
        return f"{subject} is not valid JSON: {context['error']}."
    if kind in _LIMITS:
        limits = {name: _plain_number(value) for name, value in context.items()}
        return f"{subject} {_LIMITS[kind].format(**limits)}."
    choices = [choice for each in details for choice in _choices(each)]
    if _wanted(detail):
        near = isinstance(detail["input"], str) and nearest(detail["input"], _words(choices))
        hint = f' Did you mean "{near}"?' if near else ""
        wanted = _either(item for each in details for item in _wanted(each))
        return f"{subject} must be {wanted}.{hint}"
    text = _cut(str(context.get("error", detail["msg"])), _MAX_MESSAGE).rstrip(".")
    if choices:
        text += f", or {_either(choices)}"
    text += "" if text.endswith("?") else "."
    if text[0].islower() and not isinstance(detail["input"], dict):
        return f"{subject} {text}"
    if not is_named and text[0].islower():
        return f"This {text}"
    return f"{key}: {text}" if key else text


def _wanted(detail: ErrorDetails) -> list[str]:
    kinds = [words for start, words in _WANTED.items() if detail["type"].startswith(start)]
    return kinds or _choices(detail)


def _choices(detail: ErrorDetails) -> list[str]:
    if detail["type"] not in ("literal_error", "enum"):
        return []
    return re.split(r", | or ", detail["ctx"]["expected"].replace("'", '"'))


def _words(choices: list[str]) -> list[str]:
    return [choice.strip('"') for choice in choices if choice.startswith('"')]


def _either(items: Iterable[str]) -> str:
    *others, last = dict.fromkeys(items)
    return f"{', '.join(others)} or {last}" if others else last


def _unknown_key(place: KeyPlace, model: Any) -> str:
    start = f"{_dotted(place.path)} is not a known key."
    if suggestion := _suggestion(place, model):
        return f"{start} Did you mean {suggestion}?"
    known = fields(place.owner) if place.owner else {}
    return f"{start} Remove it, or use {_either(known)}." if known else f"{start} Remove it."


def _suggestion(place: KeyPlace, model: Any) -> str | None:
    """Suggest a key in place of an unknown one.

    A key of its own table that is very near; else the same key in another; else the nearest.
    """
    *parents, name = place.path
    near = nearest(name, fields(place.owner)) if place.owner else None
    is_slip = near and difflib.get_close_matches(str(name)[:_MAX_ECHO].lower(), [near], 1, 0.8)
    if is_model(root := bare(model)) and not is_slip:
        for table, annotation in fields(root).items():
            is_elsewhere = [table] != parents[:1]
            if (
                is_elsewhere
                and is_model(kind := bare(members(annotation)[0]))
                and name in fields(kind)
            ):
                return f"{table}.{name}"
    return _dotted((*parents, near)) if near else None


def _unknown_tag(place: KeyPlace, detail: ErrorDetails) -> str:
    context = detail["ctx"]
    name = context["discriminator"].strip("'")
    key = _dotted((*place.path, "kind" if name.endswith("()") else name))
    if detail["type"] == "union_tag_not_found":
        return f"{key} is missing. Add it."
    choices = context["expected_tags"].replace("'", '"').split(", ")
    near = nearest(context["tag"], _words(choices))
    hint = f' Did you mean "{near}"?' if near else ""
    return f"{key} = {_literal(context['tag'])} must be {_either(choices)}.{hint}"


def _echo(place: KeyPlace, detail: ErrorDetails) -> str:
    """Return ` = value` for a message, unless the value is a secret, a whole table or a list."""
    value = detail["input"]
    kinds = [bare(member) for member in members(place.annotation)]
    is_secret = (
        any(kind in (SecretStr, SecretBytes) or is_model(kind) for kind in kinds)
        or _SECRET_KEY.search(str(place.path[-1]))
        or (isinstance(value, str) and "@" in value)  # a URL may hold a password
    )
    if is_secret or detail["loc"][-1] == "[key]" or not isinstance(value, str | int | float | None):
        return ""
    return f" = {_literal(value)}"


def _literal(value: str | float | None) -> str:
    if isinstance(value, int) and value.bit_length() > 64:
        return "a huge number"
    shown = _cut(value, _MAX_ECHO) if isinstance(value, str) else value
    return json.dumps(shown, ensure_ascii=False)


def _plain_number(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _dotted(path: Location) -> str:
    parts = (f"[{p}]" if isinstance(p, int) else f".{_cut(p, _MAX_ECHO)}" for p in path)
    return "".join(parts).removeprefix(".")


def _cut(text: str, length: int) -> str:
    """Short, on one line, and safe to encode."""
    kept = "".join(letter if letter.isprintable() else "?" for letter in text[:length])
    return kept + "…" * (len(text) > length)
