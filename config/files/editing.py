"""Changes one key in the text of a settings file, and keeps its comments and its layout."""

import tomllib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import tomlkit

from ..errors import UserError
from .locate import with_plain_switches
from .rewrite import toml_item


def readings_of(typed: str) -> Iterator[object]:
    """Yield what a typed value may mean, the likeliest first: TOML, a text, or a bare list."""
    with suppress(tomllib.TOMLDecodeError):
        yield tomllib.loads(with_plain_switches(f"value = {typed}"))["value"]
    yield typed
    yield [int(item) if item.isdecimal() else item for item in typed.replace(",", " ").split()]


def with_value(text: str, key: Sequence[str], value: object) -> str:
    document = tomlkit.parse(with_plain_switches(text))
    table: Any = document
    for depth, name in enumerate(key[:-1], 1):
        if name not in table:
            table[name] = tomlkit.table(is_super_table=depth < len(key) - 1)
        table = table[name]
        if not isinstance(table, dict):
            outer = ".".join(key[:depth])
            raise UserError(f"{outer} is one value, and no table. Set all of {outer} at once.")
    table[key[-1]] = toml_item(value)
    return tomlkit.dumps(document)


def without_key(text: str, key: Sequence[str]) -> str:
    document = tomlkit.parse(with_plain_switches(text))
    table: Any = document
    for name in key[:-1]:
        table = table.get(name) if isinstance(table, dict) else None
    if isinstance(table, dict):
        table.pop(key[-1], None)
    return tomlkit.dumps(document)
