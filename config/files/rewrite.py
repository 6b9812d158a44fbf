"""Write settings: change keys in a file's text and keep the rest, and never lose an old file."""

import shutil
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import BaseModel
from tomlkit.items import Item

from ..errors import UserError
from .locate import with_plain_switches

Tables = Mapping[str, Mapping[str, Any]]


def toml_item(value: object) -> Item:
    """Write a value as a person would: 2520 and not 2520.0, and 16_000_000."""
    if isinstance(value, Mapping | BaseModel):
        table = tomlkit.inline_table()
        given = {key: each for key, each in dict(value).items() if each is not None}
        table.update({key: toml_item(each) for key, each in given.items()})
        return table
    if isinstance(value, list | tuple):
        return tomlkit.item([toml_item(each) for each in value])
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and value >= 100_000:
        return tomlkit.value(f"{value:_}")
    return tomlkit.item(value if isinstance(value, int | float) else str(value))


def toml_text(tables: Tables) -> str:
    return rewritten("", {}, tables)


def merged(tables: Tables, changes: Tables) -> dict[str, dict[str, Any]]:
    """Return the tables with some keys changed.

    A change to None removes the key, and a table goes with its last key.
    """
    result = {name: dict(table) for name, table in tables.items()}
    for name, keys in changes.items():
        table = result.get(name, {}) | dict(keys)
        result[name] = {key: value for key, value in table.items() if value is not None}
        if not result[name]:
            del result[name]
    return result


def rewritten(text: str, old: Tables, new: Tables) -> str:
    """Change a file's settings from `old` to `new`, and keep its layout and comments."""
    document = tomlkit.parse(with_plain_switches(text))
    for name in old.keys() - new.keys():
        del document[name]
    for name, table in new.items():
        before = old.get(name, {})
        written = document.setdefault(name, tomlkit.table())
        for key in before.keys() - table.keys():
            del written[key]
        written.update({k: toml_item(v) for k, v in table.items() if before.get(k) != v})
    return tomlkit.dumps(document)


def free_path(path: Path) -> Path:
    """Return `path`, or if that is taken the first free numbered name like it."""
    numbered = (path.with_stem(f"{path.stem}-{n}") if n > 1 else path for n in count(1))
    return next(each for each in numbered if not each.exists())


def save(path: Path, text: str) -> Path | None:
    """Write a file. Returns where the file that was there is kept, if there was one."""
    try:
        backup = free_path(path.with_name(path.name + ".bak")) if path.exists() else None
        if backup:
            # With its mode, since it may hold a token.
            shutil.copy2(path, backup)
        path.parent.mkdir(parents=True, exist_ok=True)
        # In place, so that the file keeps its owner and mode.
        path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise write_fault(path, error) from None
    return backup


def write_fault(path: Path, error: OSError) -> UserError:
    return UserError(
        f"{path} cannot be written: {error.strerror}. Give --config a file in a folder of your "
        "own, or use sudo."
    )
