"""Add or replace one page of the rotation. What showed before becomes the first page.

With only a name, it prints the page as JSON.

examples:
  tlcmatrix page weather --icon rain "12°C" --lifetime 1h
  tlcmatrix page washer Wash --progress 40 --duration 3
  tlcmatrix page logo --image logo.png --position 0
  tlcmatrix page weather --show
  tlcmatrix page weather --remove
"""

import json
from argparse import ArgumentParser, Namespace

from ...config.errors import UserError
from ..message import add_message_or_content, message_or_content
from ..options import MESSAGE, Flags, add_daemon, add_flags, given, showing

_FLAGS: Flags = {
    "duration": ("SECONDS", "how long it shows at each turn (default: 5, or a whole scroll)"),
    "lifetime": ("SECONDS", "go stale after this long with no update, such as 90, 10m or 1h"),
    "when_stale": ("WHAT", "remove (the default), or mark with a red frame"),
    "position": ("N", "its place, from 0 (default: where it is, or last)"),
    **MESSAGE,
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", help="the page's name, such as weather")
    add_message_or_content(parser)
    parser.add_argument("--show", action="store_true", help="turn to it now")
    parser.add_argument("--remove", action="store_true", help="remove it")
    add_flags(parser, _FLAGS)
    add_daemon(parser)


def run(arguments: Namespace) -> None:
    name, page = arguments.name, message_or_content(arguments) | given(arguments, _FLAGS)
    if arguments.remove and (page or arguments.show):
        raise UserError("--remove takes only the page's name.")
    if page and not page.keys() & {"text", "content", "icon"}:
        raise UserError(
            "A page is sent whole. Add its message, --icon, --image or --content; to move it, use "
            "`tlcmatrix pages`."
        )
    with showing(arguments) as client:
        if page:
            client.set_page(name, **page)
        if arguments.show:
            client.show_page(name)
        elif arguments.remove:
            client.remove_page(name)
        elif not page:
            print(json.dumps(client.page(name), indent=2, ensure_ascii=False))
