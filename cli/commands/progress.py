"""Show a progress bar.

examples:
  tlcmatrix progress 40
  tlcmatrix progress 75% --color lime --layer bar --region 0,7,32,1
"""

from argparse import ArgumentParser, Namespace

from ..options import COLORS, THRESHOLDS, Flags, add_content_or_page, given, show_content

_FLAGS: Flags = {
    "value": ("NAME", "follow this value, in place of a percentage"),
    **THRESHOLDS,
    **COLORS,
    "direction": ("WAY", "right, left, up or down"),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("percent", nargs="?", help="how much is done, from 0 to 100")
    add_content_or_page(parser, _FLAGS)


def run(arguments: Namespace) -> None:
    percent = arguments.percent and arguments.percent.removesuffix("%")
    show_content(arguments, {"kind": "progress", "percent": percent, **given(arguments, _FLAGS)})
