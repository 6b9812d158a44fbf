"""Show a preset, or save the layers and their pages as one. With no name, it lists them.

examples:
  tlcmatrix preset morning --save
  tlcmatrix preset morning
  tlcmatrix preset
"""

from argparse import ArgumentParser, Namespace

from ...config.errors import UserError
from ..options import add_daemon, connect, tell


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", help="the preset's name")
    parser.add_argument("--save", action="store_true", help="save what shows now under this name")
    parser.add_argument("--remove", action="store_true", help="remove it")
    add_daemon(parser)


def run(arguments: Namespace) -> None:
    name = arguments.name
    client = connect(arguments)
    if arguments.save + arguments.remove > bool(name):
        raise UserError("Give a preset's name, and at most one of --save and --remove.")
    if arguments.save:
        client.save_preset(name)
    elif arguments.remove:
        client.remove_preset(name)
    elif name:
        # Its layers are meant to lie over each other, so only the top one's news counts.
        for top in client.show_preset(name)[-1:]:
            tell(top)
    else:
        lines = [
            f"{each['name']}: {each['summary']}{', showing' * each['showing']}"
            for each in client.presets()
        ]
        print("\n".join(lines) or "There are no presets. `tlcmatrix preset NAME --save` makes one.")
