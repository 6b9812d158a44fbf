"""A body, read as forgivingly as AWTRIX reads it: what cannot be used gives way to the default."""

import json
import math
import re
import zlib
from contextlib import suppress
from typing import Any

from ....config.errors import UserError
from ...core.fields import NAME

# It leaves room for the number of an app in an array.
_NAME_CHARACTERS = 38
_MOST_HINTS = 20
_HEX_COLOR = re.compile(r"#?(?:0x)?([0-9a-f]{1,6})")


class BadJson(UserError):
    pass


def ignored(what: str) -> str:
    return f"awtrix: ignored {what}. The manual's page on AWTRIX lists what differs."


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
    if isinstance(value, str) and (digits := _HEX_COLOR.fullmatch(value.strip().lower())):
        return "#" + digits[1].zfill(6)
    if isinstance(value, list) and len(value) == 3:
        return "#" + bytes(int(number(part, 0, 255) or 0) for part in value).hex()
    return None


def words(value: object) -> str:
    """Return a value as text on one line, which is all that AWTRIX has."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    is_text = isinstance(value, str | int | float)
    return re.sub(r"[\r\n]+", " ", str(value).strip("\r\n")) if is_text else ""


def in_capitals(text: str) -> str:
    """Capitals must not change a unit: the capital of µ looks like M."""
    return "".join(letter if letter in "µμ" else letter.upper() for letter in text)


class Sent:
    """A JSON object that knows which of its keys nobody has asked for."""

    def __init__(self, values: object) -> None:
        if not isinstance(values, dict | None):
            raise BadJson('The body must be a JSON object, such as {"text": "Hello"}.')
        self.values: dict[str, Any] = values or {}
        self._unread = set(self.values)
        self._ignored: list[str] = []

    def __bool__(self) -> bool:
        return bool(self.values)

    def __contains__(self, key: str) -> bool:
        return self.values.get(key) is not None

    def whole(self) -> dict[str, Any]:
        """Return all the keys, for content that reads them itself."""
        self._unread.clear()
        return self.values

    def get(self, key: str) -> Any:
        self._unread.discard(key)
        return self.values.get(key)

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
        """Return a list. Templates send one as a text of JSON."""
        value = self.get(key)
        with suppress(ValueError, RecursionError):
            value = json.loads(value) if isinstance(value, str) else value
        return value if isinstance(value, list) else []

    def period_s(self, key: str) -> float | None:
        """Read a period in milliseconds, where 0 is none, and return it in seconds."""
        period_ms = self.number(key, 0, 0, 60_000)
        return max(period_ms / 1000, 0.05) if period_ms else None

    def ignore(self, what: str) -> None:
        self._ignored.append(what)

    def unread(self) -> list[str]:
        return [f"the key {key[:40]!r}" for key in sorted(self._unread)]

    def hints(self) -> tuple[str, ...]:
        """Return a sentence for each thing that was not used."""
        return tuple(map(ignored, [*self._ignored, *self.unread()][:_MOST_HINTS]))
