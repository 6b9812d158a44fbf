"""What to show, as it is typed or piped: a message, its markup, or content in JSON."""

import json
import os
import re
import sys
from argparse import ArgumentParser, Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..config.errors import UserError
from ..config.files.charset import utf16_charset
from ..config.files.textfile import decoded, read_text
from .client import Text
from .options import Flags, add_flags

_NO_INPUT = "The input is empty, so the text is blank. Did the command before the pipe fail?"
_READING: Flags = {
    "lines": (None, "each argument, and each \\n, starts a new line"),
    "markup": (None, "read colours and icons in it: [red]21[/]°C [icon=sun], and [[ for a ["),
}


def add_message(parser: ArgumentParser, nargs: str = "+") -> None:
    parser.add_argument("message", nargs=nargs, help="the text, or - to read standard input")
    add_flags(parser, _READING)


def message_of(arguments: Namespace) -> Text:
    if arguments.message == ["-"]:
        text = _decoded(sys.stdin.buffer.read())
        if not text.strip():
            print(_NO_INPUT, file=sys.stderr)
    else:
        text = _decoded(os.fsencode(("\n" if arguments.lines else " ").join(arguments.message)))
    text = text.replace("\\n", "\n") if arguments.lines else text
    return _spans(text) if arguments.markup else text


def add_message_or_content(parser: ArgumentParser) -> None:
    add_message(parser, "*")
    parser.add_argument("--image", type=Path, metavar="FILE", help="an image in place of a text")
    parser.add_argument(
        "--content", metavar="JSON", help="any content in place of a text: clock, JSON, or a file"
    )


def message_or_content(arguments: Namespace) -> dict[str, Any]:
    if bool(arguments.message) + bool(arguments.image) + bool(arguments.content) > 1:
        raise UserError("Give only one of a message, --image and --content.")
    if arguments.image:
        return {"content": {"kind": "image", "data": arguments.image}}
    if arguments.content:
        is_clock = arguments.content == "clock"
        return {"content": {"kind": "clock"} if is_clock else json_object(arguments.content)}
    return {"text": message_of(arguments)} if arguments.message else {}


def json_object(argument: str) -> dict[str, Any]:
    values = json_value(argument)
    if not isinstance(values, dict):
        raise UserError(f'{argument[:40]} must be a JSON object, such as {{"kind": "clock"}}.')
    return values


def json_value(argument: str) -> Any:
    """Parse the argument itself, the file that it names, or with - standard input."""
    if argument.lstrip().startswith("{"):
        text = argument
        where = "The argument"
    elif argument == "-":
        text = decoded(sys.stdin.buffer.read(), "The input").text
        where = "The input"
    else:
        text = read_text(Path(argument)).text
        where = argument
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise UserError(
            f"{where} is not valid JSON: {error}. Keys and texts need double quotes."
        ) from None


def _decoded(data: bytes) -> str:
    # Under LANG=C, as in cron, the bytes are UTF-8 all the same.
    for encoding in (utf16_charset(data) or "utf-8-sig", sys.getfilesystemencoding()):
        with suppress(UnicodeDecodeError):
            return data.decode(encoding).rstrip("\r\n")
    raise UserError("The message is not UTF-8. Convert it, as with `iconv -f latin1 -t utf-8`.")


def _spans(text: str) -> list[dict[str, str]]:
    spans: list[dict[str, str]] = []
    color: dict[str, str] = {}
    for place, part in enumerate(re.split(r"(\[\[|\[[^][]+\])", text)):
        if place % 2 == 0 or part == "[[":
            spans += [{"text": "[" if place % 2 else part, **color}] if part else []
        elif part.startswith("[icon="):
            spans.append({"icon": part[6:-1]})
        else:
            color = {} if part.startswith("[/") else {"color": part[1:-1]}
    return spans
