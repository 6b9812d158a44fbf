"""Store an image, still or animated, as an icon that --icon can name.

examples:
  tlcmatrix icon cat cat.gif
  tlcmatrix icon cat --remove
"""

import sys
from argparse import ArgumentParser, Namespace

from ...config.errors import UserError
from ..options import add_daemon, connect


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", help="the icon's name")
    parser.add_argument("file", nargs="?", help="the image, or - to read standard input")
    parser.add_argument("--remove", action="store_true", help="remove the stored icon")
    add_daemon(parser)


def run(arguments: Namespace) -> None:
    if arguments.remove == bool(arguments.file):
        raise UserError("Give a name, and then either an image file or --remove.")
    client = connect(arguments)
    if arguments.remove:
        client.remove_icon(arguments.name)
    else:
        image = sys.stdin.buffer.read() if arguments.file == "-" else arguments.file
        client.set_icon(arguments.name, image)
