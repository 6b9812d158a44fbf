"""Bring back what the latest change removed or replaced. Later changes to other things stay.

The daemon remembers the last ten such changes, until it restarts.

examples:
  tlcmatrix undo
  tlcmatrix undo --list
  tlcmatrix undo 3
"""

from argparse import ArgumentParser, Namespace

from ..options import add_daemon, connect


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "id", nargs="?", type=int, help="a change from --list (default: the latest)"
    )
    parser.add_argument("--list", action="store_true", help="list what can be brought back")
    add_daemon(parser)


def run(arguments: Namespace) -> None:
    with connect(arguments) as client:
        if not arguments.list:
            print(f"Brought back {client.undo(arguments.id)['brings_back']}.")
            return
        lines = [f"{each['id']:>3}  {each['brings_back']}" for each in client.undoable()]
        print("\n".join(lines) or "There is nothing to undo.")
