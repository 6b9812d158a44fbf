"""Show an image or an animation: PNG, JPEG, GIF, WebP, AVIF, HEIC, SVG, BMP, PPM, TIFF or ICO.

examples:
  tlcmatrix show photo.jpg --fit cover
  tlcmatrix show logo.svg --invert
  tlcmatrix show sun.gif --layer icon --region 0,0,8,8
"""

import sys
from argparse import ArgumentParser, Namespace

from ..options import PLACEMENT, Flags, add_content, given, showing

_FLAGS: Flags = {
    "fit": ("HOW", "contain (the default), cover or stretch"),
    "dither": (None, "mix neighbouring levels, for a panel with few bits"),
    "invert": (None, "show its negative, as for a black logo"),
    "repeat": ("N", "how many times an animation plays (default: for ever)"),
    "format": ("FORMAT", "the file is raw pixels: gray8 or rgb24"),
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", help="the image, or - to read standard input")
    add_content(parser, _FLAGS)


def run(arguments: Namespace) -> None:
    image = sys.stdin.buffer.read() if arguments.file == "-" else arguments.file
    with showing(arguments) as client:
        client.display(image, **given(arguments, _FLAGS, PLACEMENT))
