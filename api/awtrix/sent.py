"""A body, read as forgivingly as AWTRIX reads it: what cannot be used gives way to the default."""

import math
import re
import zlib
from contextlib import suppress
from typing import Any

from ...config.errors import TooLarge, UserError
from ...config.tables.awtrix import AwtrixSettings
from ...daemon.display import Display
from ...daemon.problems import log_once
from ...daemon.state.history import Undo
from ...daemon.state.keeper import Rules
from ...frames.core.fields import NAME
from ..parsing import decoded, json_values

SOURCE = "awtrix"
# A text in either kind of quotes, or a bare word. Each matches wherever it starts, so none is slow.
_TOKEN = re.compile(r"""("(?:[^"\\]|\\.)*+"?)|'((?:[^'\\]|\\.)*+)'?|(\w++)(\s*+:)?""", re.DOTALL)
_LONGEST_LOOSE_JSON = 64 << 10
# It leaves room for the number of an app in an array.
_NAME_CHARACTERS = 38
# Automations add and remove their own apps all day, and that would crowd out what a person did.
NO_UNDO = Rules(undo=Undo.NEVER)


class BadJson(UserError):
    pass


def table_of(display: Display) -> AwtrixSettings:
    return display.settings.awtrix or AwtrixSettings()


def ignored(what: str) -> None:
    log_once(f"awtrix: ignored {what}. The manual's page on AWTRIX lists what differs.")


def parsed(body: bytes) -> Any:
    """None if it is empty. As in AWTRIX, single quotes and bare keys will do."""
    try:
        text = decoded(body).strip() or "null"
        if len(text) <= _LONGEST_LOOSE_JSON:
            text = _TOKEN.sub(_in_double_quotes, text)
        return json_values(f'{{"": {text}}}')[""]
    except TooLarge:
        raise
    except UserError:
        raise BadJson("The body is not valid JSON. Check its quotes and brackets.") from None


def _in_double_quotes(token: re.Match[str]) -> str:
    if token[2] is not None:
        swapped = {'"': '\\"', "\\'": "'"}
        return '"' + re.sub(r'\\.|"', lambda it: swapped.get(it[0], it[0]), token[2]) + '"'
    return f'"{token[3]}":' if token[4] else token[0]


def own_name(name: str) -> str:
    """What a page or an icon is called here. A name that is fit already stays as it is."""
    fitted = re.sub(r"^\W|[^\w.-]", "_", name)
    if len(fitted) > _NAME_CHARACTERS:
        checksum = zlib.crc32(name.encode(errors="replace"))
        fitted = f"{fitted[: _NAME_CHARACTERS - 8]}{checksum:08x}"
    if not NAME.fullmatch(fitted):
        raise UserError("The name is missing. Use /api/custom?name=NAME, or PREFIX/custom/NAME.")
    return fitted


def number(value: object, low: float, high: float) -> float | None:
    """Held within the bounds. Templates send numbers as texts."""
    with suppress(ValueError, OverflowError):
        if isinstance(value, int | float | str) and not math.isnan(found := float(value)):
            return min(max(found, low), high)
    return None


def color(value: object) -> str | None:
    if isinstance(value, str) and re.fullmatch(r"#?[0-9a-fA-F]{1,6}", value.strip()):
        return "#" + value.strip().removeprefix("#").zfill(6).lower()
    if isinstance(value, list) and len(value) == 3:
        return "#" + bytes(int(number(part, 0, 255) or 0) for part in value).hex()
    return None


def words(value: object) -> str:
    """On one line, which is all that AWTRIX has."""
    is_text = isinstance(value, str | int | float)
    return re.sub(r"[\r\n]+", " ", str(value).strip("\r\n")) if is_text else ""


class Sent:
    """A JSON object that knows which of its keys nobody has asked for."""

    def __init__(self, values: object) -> None:
        if not isinstance(values, dict | None):
            raise BadJson('The body must be a JSON object, such as {"text": "Hello"}.')
        self._values: dict[str, Any] = values or {}
        self._unread = set(self._values)

    def __bool__(self) -> bool:
        return bool(self._values)

    def __contains__(self, key: str) -> bool:
        return self._values.get(key) is not None

    def get(self, key: str) -> Any:
        self._unread.discard(key)
        return self._values.get(key)

    def number(self, key: str, default: float, low: float, high: float) -> float:
        found = number(self.get(key), low, high)
        return default if found is None else found

    def flag(self, key: str, default: bool = False) -> bool:
        value = self.get(key)
        if isinstance(value, str):
            return value.strip().lower() not in ("", "0", "false", "off")
        return default if value is None else bool(value)

    def color(self, key: str, default: str) -> str:
        return color(self.get(key)) or default

    def items(self, key: str) -> list[Any]:
        return value if isinstance(value := self.get(key), list) else []

    def period_s(self, key: str) -> float | None:
        """From milliseconds, where 0 is none."""
        period_ms = self.number(key, 0, 0, 60_000)
        return max(period_ms / 1000, 0.05) if period_ms else None

    def log_unread(self) -> None:
        for key in sorted(self._unread):
            ignored(f"the key {key[:40]!r}")
