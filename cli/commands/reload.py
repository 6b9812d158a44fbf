"""Make the daemon read its settings again. The content stays.

If the new settings are wrong, it says why, and the daemon runs on with the old ones.

examples:
  tlcmatrix reload
  tlcmatrix reload --config sign.toml
"""

from argparse import Namespace

from ..options import add_daemon, connect

add_arguments = add_daemon


def run(arguments: Namespace) -> None:
    with connect(arguments) as client:
        client.reload()
    print("Reloaded.")
