"""Draw shapes. A colour holds for the shapes after it, and the top left is 0,0.

  pixel:X,Y            box:X,Y,W,H      circle:X,Y,RADIUS     text:X,Y,MESSAGE
  line:X0,Y0,X1,Y1     block:X,Y,W,H    disc:X,Y,RADIUS

A block and a disc are filled. A .json file, or - for standard input, holds a list of shapes.

examples:
  tlcmatrix draw red disc:3,3,3 white text:9,1,REC
  tlcmatrix draw lime pixel:31,0 --layer online
  tlcmatrix draw face.json
"""

import json
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from ...config.errors import UserError
from ..bodies import read_file
from ..options import COLORS, Flags, add_content, given, show_content

_FLAGS: Flags = {**COLORS, "scale": ("N", "draw each pixel N x N")}
_FORMS = {
    "pixel": "X,Y",
    "line": "X0,Y0,X1,Y1",
    "box": "X,Y,W,H",
    "block": "X,Y,W,H",
    "circle": "X,Y,RADIUS",
    "disc": "X,Y,RADIUS",
    "text": "X,Y,MESSAGE",
}
_FILLED = {"block": "box", "disc": "circle"}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("words", nargs="+", metavar="SHAPE", help="shapes and colours, or a file")
    add_content(parser, _FLAGS)


def _shape(word: str) -> dict[str, Any]:
    form, _, rest = word.partition(":")
    if form not in _FORMS:
        raise UserError(f"There is no shape {form!r}. Use {', '.join(_FORMS)}.")
    count = len(_FORMS[form].split(","))
    values = rest.split(",", count - 1 if form == "text" else -1)
    if len(values) != count:
        raise UserError(f"{word!r} is not a shape. Write {form}:{_FORMS[form]}.")
    if form == "text":
        return {"text": values[2], "at": values[:2]}
    return {_FILLED[form]: values, "fill": True} if form in _FILLED else {form: values}


def _from_words(words: list[str]) -> dict[str, Any]:
    shapes: list[dict[str, Any]] = []
    pen: dict[str, str] = {}
    for word in words:
        if ":" in word or word in _FORMS:
            shapes.append(_shape(word) | pen)
        else:
            pen = {"color": word}
    if ":" not in words[-1]:
        raise UserError(f"No shape follows {words[-1]!r}. Put a colour first: red box:0,0,8,8.")
    return {"shapes": shapes}


def _from_file(name: str) -> dict[str, Any]:
    data = sys.stdin.buffer.read() if name == "-" else read_file(Path(name))
    try:
        drawing = json.loads(data)
    except (ValueError, RecursionError) as error:
        where = "Standard input" if name == "-" else name
        raise UserError(
            f'{where} is not JSON: {error}. Write a list such as [{{"pixel": [0, 0]}}].'
        ) from None
    return drawing if isinstance(drawing, dict) else {"shapes": drawing}


def run(arguments: Namespace) -> None:
    first, *more = arguments.words
    is_file = not more and ":" not in first and (first == "-" or "." in first or "/" in first)
    drawing = _from_file(first) if is_file else _from_words(arguments.words)
    show_content(arguments, {"kind": "drawing", **drawing, **given(arguments, _FLAGS)})
