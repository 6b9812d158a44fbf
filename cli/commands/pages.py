"""List the pages of the rotation, put them in order, or change how they turn.

examples:
  tlcmatrix pages
  tlcmatrix pages weather clock --transition slide
  tlcmatrix pages --hold
"""

from argparse import ArgumentParser, Namespace

from ..options import Flags, add_daemon, add_flags, connect, given
from ..wording import page_line

_FLAGS: Flags = {
    "transition": ("HOW", "none, slide or fade"),
    "duration": ("SECONDS", "for each page that has none of its own (default: 5)"),
    "hold": (None, "stay on the page that shows"),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("order", nargs="*", metavar="NAME", help="these come first, in this order")
    add_flags(parser, _FLAGS)
    parser.add_argument("--resume", action="store_true", help="go on after --hold")
    add_daemon(parser)


def run(arguments: Namespace) -> None:
    change = given(arguments, _FLAGS)
    if arguments.order:
        change["order"] = arguments.order
    if arguments.resume:
        change["hold"] = False
    pages = connect(arguments).pages(**change)
    print("\n".join(map(page_line, pages)) or "There are no pages. `tlcmatrix page` adds one.")
