"""Print the web page's address, and a QR code that logs a phone's browser in.

The code works once, for ten minutes, and does not hold the token.

examples:
  tlcmatrix login
  tlcmatrix login --address https://sign.example.org
  tlcmatrix login --view
"""

from argparse import ArgumentParser, Namespace
from contextlib import closing

from ...config.access import view_key
from ..connection import Connection, whole_url
from ..login_link import outside_url, print_login
from ..options import add_daemon


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--address", metavar="URL", help="the address for the link, such as a proxy's"
    )
    parser.add_argument(
        "--view",
        action="store_true",
        help="print the address of the live panel alone, for a dashboard; it can change nothing",
    )
    add_daemon(parser)


def run(arguments: Namespace) -> None:
    with closing(Connection(arguments.url, arguments.token, arguments.config)) as daemon:
        url = whole_url(arguments.address) if arguments.address else outside_url(daemon)
        if arguments.view:
            print(f"{url}/view#key={view_key(daemon.token)}" if daemon.token else f"{url}/view")
        else:
            print_login(daemon, url)
