"""Rotate pages. A page is text:MESSAGE, clock, clock:FORMAT, or an image file.

One file of JSON may hold them all: a list of pages, a playlist, or what `tlcmatrix layer` prints.

examples:
  tlcmatrix playlist clock text:Open logo.png --duration 8 --transition slide
"""

import base64
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from ...config.errors import UserError
from ..bodies import read_file
from ..message import json_value
from ..options import Flags, add_content, given, show_content

_EACH_PAGE: Flags = {"duration": ("SECONDS", "for each page (default: 5, or a whole scroll)")}
_WHOLE: Flags = {"transition": ("HOW", "none, slide or fade")}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("pages", nargs="+", metavar="PAGE", help="the pages, in order")
    add_content(parser, {**_EACH_PAGE, **_WHOLE})


def _content(page: str) -> dict[str, str]:
    kind, colon, rest = page.partition(":")
    if kind == "clock":
        return {"kind": kind, "format": rest} if rest else {"kind": kind}
    if kind == "text" and colon:
        return {"kind": kind, "text": rest}
    if not Path(page).suffix and not Path(page).exists():
        raise UserError(f"There is no file {page!r}. For a message, write text:{page}.")
    return {"kind": "image", "data": base64.b64encode(read_file(Path(page))).decode()}


def _from_json(path: Path) -> dict[str, Any]:
    found = json_value(str(path))
    playlist = found.get("content", found) if isinstance(found, dict) else {"pages": found}
    if not (isinstance(playlist, dict) and isinstance(playlist.get("pages"), list)):
        raise UserError(f'{path} has no pages. Write a list, such as [{{"kind": "clock"}}].')
    is_bare = [isinstance(page, dict) and "content" not in page for page in playlist["pages"]]
    pages = [
        {"content": {"kind": "text"} | page} if bare else page
        for page, bare in zip(playlist["pages"], is_bare, strict=True)
    ]
    return playlist | {"kind": "playlist", "pages": pages}


def run(arguments: Namespace) -> None:
    first = Path(arguments.pages[0])
    if len(arguments.pages) == 1 and first.suffix.lower() == ".json" and first.exists():
        show_content(arguments, _from_json(first) | given(arguments, _EACH_PAGE, _WHOLE))
        return
    pages = [
        {"content": _content(page), **given(arguments, _EACH_PAGE)} for page in arguments.pages
    ]
    show_content(arguments, {"kind": "playlist", "pages": pages, **given(arguments, _WHOLE)})
