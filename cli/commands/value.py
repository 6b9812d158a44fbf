"""Set a named value, which templates, bars and charts show. With no new value, it prints it.

examples:
  tlcmatrix value temp 21.53 --lifetime 10m
  tlcmatrix value home --add 1
  curl -fsS "$URL" | jq -r .price | tlcmatrix value price - --lifetime 15m
  tlcmatrix value temp --remove
  tlcmatrix value
"""

import sys
from argparse import ArgumentParser, Namespace

from ...config.errors import UserError
from ...config.files.textfile import decoded
from ...config.numbers import number_or_text
from ..options import Flags, add_daemon, add_flags, connect, given
from ..wording import value_line

_FLAGS: Flags = {
    "add": ("NUMBER", "add this to it, counting from 0"),
    "lifetime": ("SECONDS", "read -- after this long with no update, such as 90, 10m or 1h"),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", help="such as temp; with none, all are listed")
    parser.add_argument("value", nargs="*", help="a number, a text, or - to read standard input")
    add_flags(parser, _FLAGS)
    parser.add_argument("--remove", action="store_true", help="remove it")
    add_daemon(parser)


def _typed_value(words: list[str]) -> float | str:
    text = " ".join(words)
    if text == "-":
        text = decoded(sys.stdin.buffer.read(), "The input").text.strip()
        # jq writes null for what it does not find.
        if text in ("", "null"):
            raise UserError("The input has no value, so the old one stays until it is stale.")
    return number_or_text(text)


def run(arguments: Namespace) -> None:
    name = arguments.name
    change = given(arguments, _FLAGS)
    if arguments.value:
        change["value"] = _typed_value(arguments.value)
    if (change and arguments.remove) or (not name and (change or arguments.remove)):
        raise UserError("Give a name, and either a new value or --remove.")
    with connect(arguments) as client:
        if change:
            client.set_value(name, **change)
        elif arguments.remove:
            client.remove_value(name)
        elif name:
            status = client.value(name)
            print("--" if status["stale"] else status["value"])
        else:
            print("\n".join(map(value_line, client.values())) or "There are no values.")
