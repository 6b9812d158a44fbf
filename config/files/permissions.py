"""What to tell a user who may not read a file."""

import grp
import os
import pwd
import stat
from pathlib import Path


def how_to_read(path: Path) -> str:
    """The service's token belongs to a group, and joining one takes effect at the next login."""
    try:
        file = path.stat()
        group = grp.getgrgid(file.st_gid)
        user = pwd.getpwuid(os.geteuid()).pw_name
    except (OSError, KeyError):
        return "Check its permissions."
    if not file.st_mode & stat.S_IRGRP or file.st_gid == 0:
        return "Check its permissions, or use sudo."
    if user in group.gr_mem:
        return (
            f"You have joined its group since you logged in. Log in again, or run "
            f"`newgrp {group.gr_name}`."
        )
    return f"Join its group with `sudo usermod -aG {group.gr_name} {user}`, and log in again."
