"""Replace all that the sign keeps by a backup. A backup with a fault changes nothing.

examples:
  tlcmatrix restore sign.json
"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..bodies import read_file
from ..options import add_daemon, connect


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", help="from `tlcmatrix backup`, or - to read standard input")
    add_daemon(parser)


def run(arguments: Namespace) -> None:
    data = sys.stdin.buffer.read() if arguments.file == "-" else read_file(Path(arguments.file))
    if dark := connect(arguments).restore(data)["dark"]:
        print(dark, file=sys.stderr)
