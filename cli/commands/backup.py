"""Save all that the sign keeps in one file: layers, pages, notices, icons, presets, brightness and
the schedule. It holds no settings, and so no token or password.

examples:
  tlcmatrix backup sign.json
"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...config.errors import UserError
from ..options import add_daemon, connect


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", default="-", help="by default, standard output")
    add_daemon(parser)


def run(arguments: Namespace) -> None:
    data = connect(arguments).backup()
    if arguments.file == "-":
        sys.stdout.buffer.write(data)
        return
    path = Path(arguments.file).resolve()
    # A full disk must not cost the older backup too. A device or a pipe cannot be replaced.
    draft = path.with_name(path.name + ".new") if path.is_file() else path
    try:
        draft.write_bytes(data)
        if draft != path:
            draft.chmod(path.stat().st_mode)
            draft.replace(path)
    except OSError as error:
        raise UserError(
            f"Cannot write {arguments.file}: {error.strerror}. Check the path."
        ) from None
