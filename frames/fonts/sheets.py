"""The text files that hold the built-in fonts."""

import re
from importlib.resources import files
from typing import NamedTuple


class Sheet(NamedTuple):
    drawings: list[tuple[str, list[str]]]  # each label, with its rows
    equations: list[tuple[str, list[str]]]  # what stands left of each =, and the words right of it


def read_sheet(name: str) -> Sheet:
    sheet = Sheet([], [])
    source = (files(__package__) / "drawings" / f"{name}.txt").read_text("utf-8")
    for block in source.split("\n\n"):
        lines = [line.split() for line in block.splitlines() if not line.startswith("//")]
        if all(line[1:2] == ["="] for line in lines):
            sheet.equations.extend((_named(a), [*map(_named, b)]) for a, _, *b in lines)
        else:
            sheet.drawings.extend((_named(a), rows) for a, *rows in zip(*lines, strict=True))
    return sheet


def _named(label: str) -> str:
    return re.sub(r"U\+([0-9A-F]{4})", lambda code: chr(int(code[1], 16)), label)
