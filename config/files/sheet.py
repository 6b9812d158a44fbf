"""CSV files as spreadsheets save them."""

import csv
import difflib
import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import UserError
from .textfile import read_text

_DELIMITERS = ",;\t| "


class Record(NamedTuple):
    line: int
    cells: dict[str, str]  # by column; empty where the file has nothing
    spills: bool  # it has cells beyond the header's last


def read_sheet(path: Path, required: Sequence[str], optional: Sequence[str]) -> list[Record]:
    """The rows under the first that names the required columns. Other columns are notes."""
    text = read_text(path).text
    for delimiter in _DELIMITERS:
        rows = _rows(text, delimiter, path)
        for line, cells in rows:
            header = [_column_name(cell) for cell in cells]
            if set(required) <= set(header):
                _check_header(header, [*required, *optional], f"{path}, line {line}")
                return list(_records(rows, header))
    raise UserError(
        f"{path} has no header that names the columns {', '.join(required)}. "
        f"Put one above the first LED: {','.join([*required, *optional])}"
    )


def _rows(text: str, delimiter: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            cells = [cell.replace("\u200b", "").strip() for cell in row]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise UserError(f"{path}, line {line} is not CSV. Look for an unclosed quote.") from None


def _column_name(cell: str) -> str:
    return cell.lstrip("# ").lower().replace("colour", "color")


def _check_header(header: list[str], known: list[str], place: str) -> None:
    for name in known:
        if header.count(name) > 1:
            raise UserError(f"{place} has two columns called {name}. Keep one.")
    absent = [name for name in known if name not in header]
    for name in header:
        # Taken for a column of notes, a misspelt one would be lost without a word.
        if name not in known and (near := difflib.get_close_matches(name, absent, 1, 0.75)):
            raise UserError(f'{place} has a column "{name}". Call it "{near[0]}", or remove it.')


def _records(rows: Iterator[tuple[int, list[str]]], header: list[str]) -> Iterator[Record]:
    width = max(index for index, name in enumerate(header) if name) + 1
    for line, cells in rows:
        is_comment = re.match(r"#(\s|$)", cells[0])
        if not is_comment and [_column_name(cell) for cell in cells] != header:
            named = dict(zip(header, cells + [""] * width, strict=False))
            yield Record(line, named, any(cells[width:]))
