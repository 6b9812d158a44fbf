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

_FRAME_S = 1 / 30
_SHADES = ".:-=+*#"
_UNLIT = 38
# A panel that is dimmed for the night must not look off.
_DIMMEST = 110
_HIDE_CURSOR, _SHOW_CURSOR, _RESET = "\x1b[?25l", "\x1b[?25h", "\x1b[0m"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--once", action="store_true", help="draw one picture, and exit")
    add_daemon(parser)


def _rows(picture: Image.Image) -> list[list[bytes]]:
    data, width = picture.tobytes(), picture.width
    pixels = [data[at : at + 3] for at in range(0, len(data), 3)]
    return [pixels[at : at + width] for at in range(0, len(pixels), width)]


def _in_characters(picture: Image.Image) -> list[str]:
    steps = len(_SHADES) - 1
    # Rounded up, so that any light shows.
    return ["".join(_SHADES[-(-max(led) * steps // 255)] for led in row) for row in _rows(picture)]


def _color(led: bytes, ground: int) -> str:
    return f"\x1b[{ground}8;2;{';'.join(str(max(part, _UNLIT)) for part in led)}m"


def _in_color(picture: Image.Image) -> list[str]:
    """A dot for each LED if the terminal has room; else two LEDs to a character."""
    if 0 < (brightest := max(picture.tobytes())) < _DIMMEST:
        picture = picture.point(lambda part: part * _DIMMEST // brightest)
    columns, lines = shutil.get_terminal_size()
    if 2 * picture.width < columns and picture.height < lines:
        dots = ("".join(f"{_color(led, 3)}● " for led in row) for row in _rows(picture))
        return [f"\x1b[48;2;0;0;0m {line}{_RESET}" for line in dots]
    picture.thumbnail((columns, max(2, 2 * (lines - 1))))
    rows = [*_rows(picture), [bytes(3)] * picture.width]
    return [
        "".join(f"{_color(a, 3)}{_color(b, 4)}▀" for a, b in zip(top, low, strict=True)) + _RESET
        for top, low in zip(rows[::2], rows[1::2], strict=False)
    ]


def _caption(client: Client, picture: Image.Image) -> list[str]:
    """Why it is dark, if it is."""
    dark = None if picture.getbbox() else client.status().get("dark")
    return textwrap.wrap(dark or "", shutil.get_terminal_size().columns - 1)


def run(arguments: Namespace) -> None:
    client = connect(arguments)
    if not sys.stdout.isatty():
        print("\n".join(_in_characters(client.picture(as_lit=True))))
        if dark := client.status().get("dark"):
            print(dark, file=sys.stderr)
        return

    def drawn() -> list[str]:
        picture = client.picture(as_lit=True)
        return _caption(client, picture) + _in_color(picture)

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
