"""Find the settings file and read its tables. The client commands use this, so it stays light."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..errors import UserError
from .slips import explained
from .textfile import read_text

SYSTEM_SETTINGS = Path("/etc/tlcmatrix/config.toml")
LOCAL_SETTINGS = Path("config.toml")

_SWITCH = r"(?im)^(\s*[\w.-]+\s*=\s*)(true|false)\b"


def find_settings(given: Path | None) -> Path | None:
    """The file that was asked for, else $TLCMATRIX_CONFIG, else the system's if there is one."""
    if named := given or os.environ.get("TLCMATRIX_CONFIG"):
        return expand_home(Path(named))
    try:
        SYSTEM_SETTINGS.stat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError:
        pass  # Reading it will name the cause; a silent simulator would hide it.
    return SYSTEM_SETTINGS


def overlooked_settings(given: Path | None) -> str | None:
    """A pointer to the file that `init` wrote in this folder, if another is read in its place."""
    if given or os.environ.get("TLCMATRIX_CONFIG"):
        return None
    try:
        # Many programs have a file of this name.
        text = read_text(LOCAL_SETTINGS).text if LOCAL_SETTINGS.is_file() else ""
        is_ours = re.search(r"(?m)^\s*\[(chain|panel)\]", text)
        if not is_ours or (find_settings(None) and LOCAL_SETTINGS.samefile(SYSTEM_SETTINGS)):
            return None
    except (UserError, OSError):
        return None
    return f"The {LOCAL_SETTINGS} here is not read. To use it, add --config {LOCAL_SETTINGS}."


def empty_settings(path: Path | None) -> str | None:
    """Return a warning if the file sets nothing, as one that was cut short by a full card does."""
    if path is None or read_tables(path):
        return None
    return (
        f"{path} is empty, so the panel is simulated. `tlcmatrix init` writes a board's settings."
    )


def expand_home(path: Path) -> Path:
    try:
        return path.expanduser()
    except RuntimeError:
        return path


def read_tables(path: Path) -> dict[str, Any]:
    """The file's tables, not yet validated."""
    text, legacy = read_text(path)
    tables = _parse(text.split("\n"), path)
    if legacy and (keys := list(_keys_beyond_ascii(tables))):
        raise UserError(
            f"{path} is not in UTF-8, so the letters in {', '.join(keys)} are ambiguous. "
            "Save it as UTF-8."
        )
    return tables


def with_plain_switches(text: str) -> str:
    """People write True and FALSE, which TOML refuses."""
    return re.sub(_SWITCH, lambda match: match[1] + match[2].lower(), text)


def _parse(lines: list[str], path: Path) -> dict[str, Any]:
    import tomllib

    while True:
        try:
            return tomllib.loads("\n".join(lines))
        except RecursionError:
            raise UserError(f"{path} nests its brackets too deeply. Check the file.") from None
        except ValueError as error:
            cause = str(error)
        place = re.search(r"at line (\d+)", cause)
        index = int(place[1]) - 1 if place else len(lines) - 1
        lowered = with_plain_switches(lines[index])
        if lowered == lines[index]:
            raise UserError(f"{path}, {explained(lines, index, cause)}.")
        lines[index] = lowered


def _keys_beyond_ascii(tables: dict[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in tables.items():
        if isinstance(value, dict):
            yield from _keys_beyond_ascii(value, f"{prefix}{key}.")
        elif not f"{key}{value}".isascii():
            yield prefix + key
