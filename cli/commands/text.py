"""Show a message. It stands still if it fits, and scrolls if it does not.

examples:
  tlcmatrix text Hello
  tlcmatrix text "Dinner is ready" --color orange --speed 20
  tlcmatrix text 21°C --icon sun
  tlcmatrix text --lines Hello World
  uptime | tlcmatrix text -
"""

from argparse import ArgumentParser, Namespace

from ...config.errors import UserError
from ..message import add_message, message_of
from ..options import MESSAGE, PLACEMENT, add_content, given, showing


def add_arguments(parser: ArgumentParser) -> None:
    add_message(parser, "*")
    add_content(parser, MESSAGE)


def run(arguments: Namespace) -> None:
    if not (arguments.message or arguments.template):
        raise UserError("Give a message, or a --template.")
    with showing(arguments) as client:
        client.text(message_of(arguments), **given(arguments, MESSAGE, PLACEMENT))
