"""Replaces a settings file whole, with its owner and its mode."""

import grp
import os
import stat
from contextlib import suppress
from pathlib import Path

from ...config.files.locate import SYSTEM_SETTINGS
from ...config.files.rewrite import write_fault
from .system import put
from .token_file import SERVICE_GROUP


def replace_settings(path: Path, data: bytes, has_new_secret: bool = False) -> None:
    """Replace a settings file atomically.

    A power cut leaves the old file or the new one. With a new secret, others may not read it.
    """
    real = path.resolve()
    try:
        old = real.stat()
        mode = stat.S_IMODE(old.st_mode)
        group = old.st_gid
        if has_new_secret and mode & stat.S_IROTH:
            mode &= ~stat.S_IRWXO
            with suppress(KeyError):
                group = grp.getgrnam(SERVICE_GROUP).gr_gid if path == SYSTEM_SETTINGS else group
        # Renaming asks only for the folder's permission, and a read-only file must stay as it is.
        os.close(os.open(real, os.O_WRONLY))
        put(real, data, mode, owner=(old.st_uid, group))
    except OSError as error:
        raise write_fault(path, error) from None
