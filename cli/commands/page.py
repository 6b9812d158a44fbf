"""Add or replace one page of the rotation. What showed before becomes the first page.

With only a name, it prints the page as JSON.

examples:
  tlcmatrix page weather --icon rain "12°C" --lifetime 1h
  tlcmatrix page washer Wash --progress 40 --duration 3
  tlcmatrix page open OPEN --when mon-fri@09:00-18:00 --when sat@09:00-13:00 --except 12-24..12-26
  tlcmatrix page shut Closed --when otherwise
  tlcmatrix page temp --template "{temp:.1f}°C" --colors 0=lime,25=orange,30=red
  tlcmatrix page logo --image logo.png --position 0
  tlcmatrix page weather --show
  tlcmatrix page weather --remove
"""

import json
from argparse import ArgumentParser, Namespace

from ...config.errors import UserError
from ..hours import hours_of
from ..message import add_message_or_content, json_object, message_or_content
from ..options import MESSAGE, Flags, add_daemon, add_flags, given, showing

_FLAGS: Flags = {
    "duration": ("SECONDS", "how long it shows at each turn (default: 5, or a whole scroll)"),
    "lifetime": ("SECONDS", "go stale after this long with no update, such as 90, 10m or 1h"),
    "expires": ("TIME", "go stale at this time, such as 2027-01-10T18:00"),
    "when_stale": ("WHAT", "remove (the default), mark, text:MESSAGE, or content in JSON"),
    "position": ("N", "its place, from 0 (default: where it is, or last)"),
    **MESSAGE,
}
_DATES: Flags = {
    "dates": ("DAYS", "show only on these, such as 2027-01-10 or each year's 12-01..12-24"),
    "except": ("DAYS", "do not show on these"),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", help="the page's name, such as weather")
    add_message_or_content(parser)
    parser.add_argument("--show", action="store_true", help="turn to it now")
    parser.add_argument("--remove", action="store_true", help="remove it")
    parser.add_argument(
        "--when",
        action="append",
        metavar="HOURS",
        help="such as mon-fri@09:00-18:00, and again for other days; or otherwise",
    )
    add_flags(parser, {**_DATES, **_FLAGS})
    add_daemon(parser)


def _when(arguments: Namespace) -> object:
    dates = given(arguments, _DATES)
    typed = arguments.when or []
    if "otherwise" in map(str.lower, typed):
        if dates or len(typed) > 1:
            raise UserError("--when otherwise takes no other hours or dates.")
        return "otherwise"
    hours = [hours_of(text) | dates for text in typed] or [dates]
    return hours if len(hours) > 1 else hours[0]


def _when_stale(typed: str) -> object:
    if typed.startswith("text:"):
        return {"kind": "text", "text": typed.removeprefix("text:")}
    return json_object(typed) if typed.lstrip().startswith("{") else typed


def run(arguments: Namespace) -> None:
    name = arguments.name
    page = message_or_content(arguments) | given(arguments, _FLAGS)
    if when := _when(arguments):
        page["when"] = when
    if "when_stale" in page:
        page["when_stale"] = _when_stale(page["when_stale"])
    if arguments.remove and (page or arguments.show):
        raise UserError("--remove takes only the page's name.")
    if page and not page.keys() & {"text", "template", "content", "icon"}:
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
