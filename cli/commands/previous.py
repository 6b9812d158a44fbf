"""Turn every playlist back by one page.

examples:
  tlcmatrix previous
"""

from argparse import Namespace

from ..options import add_daemon, connect

add_arguments = add_daemon


def run(arguments: Namespace) -> None:
    connect(arguments).previous_page()
