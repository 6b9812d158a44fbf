"""Write settings: change keys in a file's text and keep the rest, and never lose an old file."""

import json
import re
import shutil
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from ..errors import UserError

Tables = Mapping[str, Mapping[str, Any]]


def toml_value(value: object) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_toml_key(key)} = {toml_value(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(toml_value, value))}]"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, int) and value >= 100_000:
        return f"{value:_}"
    return json.dumps(value, ensure_ascii=False, default=str)


def _toml_key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else toml_value(key)


def toml_text(tables: Tables) -> str:
    return "\n".join(
        f"[{name}]\n" + "".join(f"{key} = {toml_value(value)}\n" for key, value in table.items())
        for name, table in tables.items()
    )


def merged(tables: Tables, changes: Tables) -> dict[str, dict[str, Any]]:
    """A change to None removes the key, and a table goes with its last key."""
    result = {name: dict(table) for name, table in tables.items()}
    for name, keys in changes.items():
        table = result.get(name, {}) | dict(keys)
        result[name] = {key: value for key, value in table.items() if value is not None}
        if not result[name]:
            del result[name]
    return result


def rewritten(text: str, old: Tables, new: Tables) -> str:
    """`text` holds `old`. The result holds `new`, and the comments of lines that did not change.

    A file whose layout is more than a key to a line is written afresh, without its comments.
    """
    parts = re.split(r"(?m)^(?=[ \t]*\[[ \t]*\w+[ \t]*\])", text.rstrip("\n") + "\n")
    for index, part in enumerate(parts):
        if header := re.match(r"\s*\[\s*(\w+)", part):
            name = header[1]
            parts[index] = _table(part, old.get(name, {}), new[name]) if name in new else ""
    if added := {name: table for name, table in new.items() if name not in old}:
        parts += ["\n", toml_text(added)]
    with suppress(tomllib.TOMLDecodeError):
        if tomllib.loads(edited := "".join(parts)) == tomllib.loads(toml_text(new)):
            return edited
    return toml_text(new)


def _table(text: str, old: Mapping[str, Any], new: Mapping[str, Any]) -> str:
    lines = []
    for line in text.split("\n"):
        key, equals, rest = (part.strip() for part in line.partition("="))
        is_odd_switch = rest.lower().startswith(("true", "false")) and not rest[:4].islower()
        if not (equals and key in old) or (old[key] == new.get(key) and not is_odd_switch):
            lines.append(line)
        elif key in new:
            lines.append(f"{key} = {toml_value(new[key])}")
    end = max(at for at, line in enumerate(lines, 1) if line.strip()[:1] not in ("", "#"))
    lines[end:end] = [f"{key} = {toml_value(new[key])}" for key in new if key not in old]
    return "\n".join(lines)


def free_path(path: Path) -> Path:
    """`path`, or the first numbered name like it that nothing has."""
    numbered = (path.with_stem(f"{path.stem}-{n}") if n > 1 else path for n in count(1))
    return next(each for each in numbered if not each.exists())


def save(path: Path, text: str) -> Path | None:
    """Returns where the file that was there is kept, if there was one."""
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
