"""Show numbers as bars or a line.

examples:
  tlcmatrix chart 3 5 8 6 2 --color cyan
  cut -d' ' -f1-3 /proc/loadavg | tlcmatrix chart - --style line --min 0
"""

import sys
from argparse import ArgumentParser, Namespace

from ...config.files.textfile import decoded
from ..number_lists import numbers_in
from ..options import COLORS, THRESHOLDS, Flags, add_content_or_page, given, show_content

_FLAGS: Flags = {
    "value": ("NAME", "show this value's latest readings, in place of numbers"),
    **THRESHOLDS,
    "style": ("HOW", "bars or line"),
    "min": ("VALUE", "the value at the bottom"),
    "max": ("VALUE", "the value at the top"),
    "color": COLORS["color"],
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("values", nargs="*", help="the numbers, or - to read standard input")
    add_content_or_page(parser, _FLAGS)


def run(arguments: Namespace) -> None:
    text = " ".join(arguments.values)
    if text == "-":
        text = decoded(sys.stdin.buffer.read(), "The input").text
    show_content(
        arguments, {"kind": "chart", "values": numbers_in(text), **given(arguments, _FLAGS)}
    )
