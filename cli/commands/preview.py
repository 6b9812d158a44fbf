"""Draw the live panel in the terminal, until Ctrl-C. Into a pipe, it draws once, in characters.

examples:
  tlcmatrix preview
  tlcmatrix preview --once
"""

import shutil
import sys
import textwrap
import time
from argparse import ArgumentParser, Namespace

from PIL import Image

from ..client import Client
from ..options import add_daemon, connect
from ..terminal_art import in_characters, in_color, segments_in_characters

_FRAME_S = 1 / 30
_HIDE_CURSOR = "\x1b[?25l"
_SHOW_CURSOR = "\x1b[?25h"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--once", action="store_true", help="draw one picture, and exit")
    add_daemon(parser)


def _caption(client: Client, picture: Image.Image) -> list[str]:
    """Why it is dark, if it is."""
    dark = None if picture.getbbox() else client.status().get("dark")
    return textwrap.wrap(dark or "", shutil.get_terminal_size().columns - 1)


def run(arguments: Namespace) -> None:
    client = connect(arguments)
    draw = in_color if sys.stdout.isatty() else in_characters
    if client.status()["panel"].get("digits"):
        draw = segments_in_characters
    if not sys.stdout.isatty():
        print("\n".join(draw(client.picture(as_lit=True))))
        if dark := client.status().get("dark"):
            print(dark, file=sys.stderr)
        return

    def drawn() -> list[str]:
        picture = client.picture(as_lit=True)
        return _caption(client, picture) + draw(picture)

    print("\n".join(shown := drawn()))
    if arguments.once:
        return
    try:
        print(_HIDE_CURSOR, end="", flush=True)
        while True:
            time.sleep(_FRAME_S)
            if (lines := drawn()) != shown:
                print(f"\x1b[{len(shown)}F" + "\x1b[K\n".join(lines) + "\x1b[J", flush=True)
                shown = lines
    except KeyboardInterrupt:
        return
    finally:
        print(_SHOW_CURSOR, end="")
