"""CSV files as spreadsheets save them."""

import csv
import difflib
import io
import re
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ..errors import UserError
from .textfile import read_text

_DELIMITERS = ",;\t| "
_NUMBER = re.compile(r"""(?i)["']?(out ?)?[0-9.][0-9.,]* ?%?"?""")


class _Row(NamedTuple):
    line: int
    cells: list[str]
    lines: list[list[str]]  # if a quote makes it several: each one's cells, were there no quotes


class Record(NamedTuple):
    line: int
    cells: dict[str, str]  # by column; empty where the file has nothing
    spills: bool  # it has cells beyond the header's last


def read_sheet(path: Path, required: Sequence[str], optional: Sequence[str]) -> list[Record]:
    """The rows under the first that names the required columns. Other columns are notes."""
    text = read_text(path).text
    for delimiter in _DELIMITERS:
        rows = list(_rows(text, delimiter, path))
        for at, (line, cells, _) in enumerate(rows):
            header = [_column_name(cell) for cell in cells]
            if set(required) <= set(header):
                _check_header(header, [*required, *optional], f"{path}, line {line}")
                columns = [header.index(name) for name in required]
                _check_quotes(rows, at + 1, columns, path)
                _check_title(rows[:at], columns, path)
                return list(_records(rows[at + 1 :], header))
    for line, words in enumerate(text.split("\n"), 1):
        if set(required) <= set(re.findall(r"\w+", words.lower())):
            break
        if words.count('"') % 2 and re.search(f'(^|[{_DELIMITERS}])"', words):
            raise _open_quote(path, line)
    raise UserError(
        f"{path} has no header that names the columns {', '.join(required)}. "
        f"Put one above the first LED: {','.join([*required, *optional])}"
    )


def _rows(text: str, delimiter: str, path: Path) -> Iterator[_Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    lines = text.split("\n")
    line = 1
    try:
        for row in reader:
            cells = [_plain(cell) for cell in row]
            own = lines[line - 1 : reader.line_num] if reader.line_num > line else []
            if any(cells):
                yield _Row(line, cells, [each.split(delimiter.strip(" ") or None) for each in own])
            line = reader.line_num + 1
    except csv.Error:
        raise UserError(f"{path}, line {line} is not CSV. Look for an unclosed quote.") from None


def _open_quote(path: Path, line: int) -> UserError:
    return UserError(
        f"{path}, line {line} opens a quote that takes in the lines after it. "
        "Close it on that line, or remove it."
    )


def _check_quotes(rows: list[_Row], first: int, columns: list[int], path: Path) -> None:
    """Refuse an open quote that has taken in the rows after it.

    A note may have several lines, but no more of them may look like a row than are read.
    """
    for at, row in enumerate(rows):
        is_read = at >= first and not _is_comment(row)
        lines = row.lines if is_read else row.lines[1:]
        # One number may be missing, since a row that is taken in may have a slip of its own.
        if sum(_numbers_in(parts, columns) >= len(columns) - 1 for parts in lines) > is_read:
            raise _open_quote(path, row.line)


def _check_title(rows: list[_Row], columns: list[int], path: Path) -> None:
    for line, cells, _ in rows:
        if _numbers_in(cells, columns) == len(columns):
            raise UserError(f"{path}, line {line} is above the header. Move the header to the top.")


def _numbers_in(cells: list[str], columns: list[int]) -> int:
    return sum(bool(_NUMBER.fullmatch(cells[at].strip())) for at in columns if at < len(cells))


def _plain(cell: str) -> str:
    """Put a cell on one line, and turn an East Asian keyboard's wide digits into the usual ones."""
    return " ".join(unicodedata.normalize("NFKC", cell).replace("\u200b", "").split())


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


def _is_comment(row: _Row) -> bool:
    return bool(re.match(r"#(\s|$)", row.cells[0]))


def _records(rows: list[_Row], header: list[str]) -> Iterator[Record]:
    width = max(index for index, name in enumerate(header) if name) + 1
    for row in rows:
        if not _is_comment(row) and [_column_name(cell) for cell in row.cells] != header:
            named = dict(zip(header, row.cells + [""] * width, strict=False))
            yield Record(row.line, named, any(row.cells[width:]))
