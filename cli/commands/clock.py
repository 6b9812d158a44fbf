"""Show the time or the date.

examples:
  tlcmatrix clock
  tlcmatrix clock --format "%a %H:%M" --zone Asia/Tokyo
  tlcmatrix clock --format "%a %d" --locale de
"""

from argparse import ArgumentParser, Namespace

from ..options import TEXT_STYLE, Flags, add_content_or_page, given, show_content

_FLAGS: Flags = {
    "format": ("CODES", "in strftime's codes (default: %%H:%%M)"),
    "zone": ("NAME", "a time zone such as Europe/Berlin or UTC+2 (default: the daemon's)"),
    "locale": ("CODE", "the language of its names, such as de (default: the settings')"),
    "blink_colon": (None, "blink its colons once a second"),
    **TEXT_STYLE,
}


def add_arguments(parser: ArgumentParser) -> None:
    add_content_or_page(parser, _FLAGS)


def run(arguments: Namespace) -> None:
    show_content(arguments, {"kind": "clock", **given(arguments, _FLAGS)})
