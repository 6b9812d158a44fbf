"""A new token, in a file that only its owner and the service's group can read."""

import grp
import os
import secrets
from contextlib import suppress
from pathlib import Path

SERVICE_GROUP = "tlcmatrix"
_MODE = 0o640


def write_token_file(path: Path) -> None:
    """Write a new random token.

    A file that is there already is kept: programs elsewhere may hold its token.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    except FileExistsError:
        return
    try:
        with os.fdopen(descriptor, "w") as file:
            with suppress(KeyError, PermissionError):
                os.fchown(descriptor, -1, grp.getgrnam(SERVICE_GROUP).gr_gid)
            os.fchmod(descriptor, _MODE)
            file.write(secrets.token_hex(16) + "\n")
            file.flush()
            os.fsync(descriptor)
    except OSError:
        # An empty file would be kept for ever.
        path.unlink()
        raise
