"""List the names that --icon takes.

examples:
  tlcmatrix icons
"""

import textwrap
from argparse import Namespace
from itertools import groupby

from ..options import add_daemon, connect

add_arguments = add_daemon


def run(arguments: Namespace) -> None:
    for group, icons in groupby(connect(arguments).icons(), lambda icon: icon["group"]):
        names = " ".join(icon["name"] for icon in icons)
        lines = textwrap.wrap(names, 68, break_on_hyphens=False)
        print(f"{group:12}" + f"\n{'':12}".join(lines))
