"""Interrupt whatever shows with a notice. It ends after one scroll, or 5 s if it stands still.

examples:
  tlcmatrix notify "Door!" --color red --duration 10
  tlcmatrix notify --icon bell --wake "Door"
  tlcmatrix notify --image confetti.gif --repeat 2
  tlcmatrix notify "The washing is done" --hold
"""

from argparse import ArgumentParser, Namespace

from ...config.errors import UserError
from ..message import add_message_or_content, message_or_content
from ..options import MESSAGE, Flags, add_daemon, add_flags, given, showing

_FLAGS: Flags = {
    "duration": ("SECONDS", "how long it shows"),
    "hold": (None, "stay until dismissed"),
    "wake": (None, "light the panel meanwhile, if it is off or scheduled dark"),
    "replace": (None, "show at once, in place of the other notices"),
    **MESSAGE,
}


def add_arguments(parser: ArgumentParser) -> None:
    add_message_or_content(parser)
    add_flags(parser, _FLAGS)
    parser.add_argument(
        "--replace-current",
        action="store_const",
        dest="replace",
        const="current",
        help="show at once, in place of only the notice that shows",
    )
    add_daemon(parser)


def run(arguments: Namespace) -> None:
    notice = message_or_content(arguments) | given(arguments, _FLAGS)
    if not notice.keys() & {"text", "template", "content", "icon"}:
        raise UserError("A notice needs a message, --icon, --image or --content.")
    with showing(arguments) as client:
        client.notify(**notice)
