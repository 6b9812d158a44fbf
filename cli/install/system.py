"""The system that `install` and `uninstall` change: this one, or a tree under --root."""

import os
import shutil
import subprocess
from argparse import ArgumentParser
from contextlib import suppress
from pathlib import Path

from ...config.errors import UserError

LIVE = Path("/")


def add_root(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--root",
        type=lambda text: Path(text).resolve(),
        default=LIVE,
        metavar="DIR",
        help="change the files under this folder, and leave the running system alone",
    )


def under(root: Path, path: Path) -> Path:
    return root / path.relative_to(LIVE)


def check_can_change(root: Path, command: str) -> None:
    if root == LIVE and not Path("/run/systemd/system").is_dir():
        raise UserError(
            "This machine does not run systemd. Start the daemon with `tlcmatrix run`, or use "
            "--root to prepare an image."
        )
    if root == LIVE and os.geteuid() != 0:
        raise UserError(f"This needs root. Run `sudo {command}`.")


def find_tool(name: str) -> str | None:
    return shutil.which(name, path=f"{os.environ.get('PATH', os.defpath)}:/usr/sbin:/sbin")


def call(name: str, *arguments: str | Path) -> str:
    """What the tool printed."""
    if not (tool := find_tool(name)):
        raise UserError(f"The command {name} is missing. Install the package that has it.")
    done = subprocess.run([tool, *arguments], capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise UserError(f"`{' '.join(map(str, [name, *arguments]))}` failed: {done.stderr.strip()}")
    return done.stdout


def put(path: Path, data: bytes, mode: int = 0o644, owner: tuple[int, int] | None = None) -> None:
    """Write a file. A power cut leaves the old or the new one, and no secret is ever readable."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.new")
    draft.unlink(missing_ok=True)
    with os.fdopen(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
        if owner:
            with suppress(PermissionError):
                os.fchown(file.fileno(), *owner)
            os.fchmod(file.fileno(), mode)
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


def link(path: Path, target: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink(missing_ok=True)
    path.symlink_to(target)
