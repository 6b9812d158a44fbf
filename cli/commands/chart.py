"""Show numbers as bars or a line.

examples:
  tlcmatrix chart 3 5 8 6 2 --color cyan
  cut -d' ' -f1-3 /proc/loadavg | tlcmatrix chart - --style line --min 0
"""

import re
import sys
from argparse import ArgumentParser, Namespace

from ...config.errors import UserError
from ...config.files.textfile import decoded
from ..options import COLORS, Flags, add_content, given, show_content

_FLAGS: Flags = {
    "style": ("HOW", "bars or line"),
    "min": ("VALUE", "the value at the bottom"),
    "max": ("VALUE", "the value at the top"),
    "color": COLORS["color"],
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("values", nargs="+", help="the numbers, or - to read standard input")
    add_content(parser, _FLAGS)


def _values(text: str) -> list[str]:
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


def run(arguments: Namespace) -> None:
    text = " ".join(arguments.values)
    if text == "-":
        text = decoded(sys.stdin.buffer.read(), "The input").text
    show_content(arguments, {"kind": "chart", "values": _values(text), **given(arguments, _FLAGS)})
