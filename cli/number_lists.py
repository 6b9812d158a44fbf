"""A list of numbers, as programs and spreadsheets write it."""

import json
import re
import sys
from contextlib import suppress

from ..config.errors import UserError

_QUOTED = re.compile(r'"[^"]*"')
# A number, perhaps with a currency before it or a unit after it.
_CELL = re.compile(
    r"[$€£¥]?([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)(?:[^-+0-9.:]\D*[²³]?)?"
)
_GAPS = ("null", "none", "nan", "n/a", "na", "-")


def numbers_in(text: str) -> list[str | None]:
    """Return each number as text, for the daemon to check, and None for a gap."""
    text = text.strip().replace("−", "-").replace("–", "-")
    if text.startswith("["):
        with suppress(ValueError, RecursionError):
            return [_number(str(item)) for item in json.loads(text)]
    lines = [line for line in text.strip("[]()").splitlines() if line.strip()]
    header = ""
    while len(lines) > 1 and _is_heading(lines[0]):
        # Titles may stand above the header.
        header = lines.pop(0)
    _check_is_one_series(header, rows=len(lines))
    # A unit that follows a space, as in 21.5 °C, belongs to the number before it.
    body = re.sub(r"(?<=[0-9])[^\S\n\t](?=[°%€])", "", "\n".join(lines))
    return [_number(cell) for cell in _cells(_QUOTED.sub(_unquoted, body))]


def _is_heading(line: str) -> bool:
    words = re.findall(r'[^\s,;"]+', line)
    return not any(_CELL.fullmatch(word) or word.lower() in _GAPS for word in words)


def _check_is_one_series(header: str, rows: int) -> None:
    columns = [name.strip('" ') for name in re.split(r"[,;\t]", header.rstrip(",;\t "))]
    if len(columns) > 1 and rows > 1:
        raise UserError(
            f"The table has {len(columns)} columns ({', '.join(columns)[:60]}), and a chart shows "
            "one. Pick it, as `cut -d, -f2` does."
        )


def _unquoted(cell: re.Match[str]) -> str:
    """Inside quotes, a comma is the decimal mark, unless it may part the thousands."""
    text = cell[0].strip('"').replace(" ", "")
    if re.fullmatch(r"-?[1-9][0-9]{0,2},[0-9]{3}", text):
        raise UserError(
            f"The comma in {text} may be a decimal mark, or may part the thousands. Write the "
            "number with a point, or with no mark."
        )
    has_thousands = re.match(r"-?[0-9]{1,3}(,[0-9]{3})+(\.|$)", text)
    return text.replace(",", "" if has_thousands else ".") or "null"


def _cells(text: str) -> list[str]:
    if ";" in text:
        # As a spreadsheet writes them where the comma is the decimal mark.
        return text.replace(",", ".").replace(";", " ").split()
    words = [word for each in text.split() if (word := each.strip(","))]
    if len(words) == 1:
        if re.fullmatch(r"-?[0-9]+,[0-9]+", words[0]):
            one = words[0].replace(",", ".")
            print(f"{words[0]} is taken for two values. For one, write {one}.", file=sys.stderr)
        return words[0].split(",")
    if unclear := next((word for word in words if "," in word), None):
        raise UserError(
            f"The comma in {unclear[:20]!r} may be a decimal mark, or may part two values. Write "
            "decimals with a point, as `tr , .` does, or part all values with spaces."
        )
    return words


def _number(cell: str) -> str | None:
    cell = cell.strip("' ")
    if not cell or cell.lower() in _GAPS:
        return None
    number = _CELL.fullmatch(cell)
    return number[1] if number else cell
