"""The service's files, and the unit fitted to where this copy of tlcmatrix is installed."""

import shlex
import stat
import sys
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path

from ...config.errors import UserError

UNIT = "tlcmatrix.service"
UNIT_PATH = Path("etc/systemd/system") / UNIT
ENABLED_PATH = Path("etc/systemd/system/multi-user.target.wants") / UNIT
PACKAGED_UNIT_PATH = Path("usr/lib/systemd/system") / UNIT
DROP_IN_PATH = Path(f"etc/systemd/system/{UNIT}.d/10-install.conf")
USERS_PATH = Path("etc/sysusers.d/tlcmatrix.conf")
UDEV_PATH = Path("etc/udev/rules.d/60-tlcmatrix.rules")
SHORTCUT_PATH = Path("usr/local/bin/tlcmatrix")
STATE_FOLDER = Path("/var/lib/tlcmatrix")

_USUAL_COMMAND = "/opt/tlcmatrix/bin/tlcmatrix"
_PACKAGED_COMMAND = Path("/usr/bin/tlcmatrix")
_SHORTCUT_HEAD = b"#!/bin/sh\n# Written by `tlcmatrix install`.\n"
# ProtectHome and PrivateTmp put empty folders in the place of these.
_HOMES = (Path("/home"), Path("/root"))
_PASSING = (Path("/tmp"), Path("/var/tmp"), Path("/run/user"))


def packaged(name: str) -> str:
    return files("tlcmatrix.systemd").joinpath(name).read_text(encoding="utf-8")


def own_command() -> Path:
    return Path(sys.argv[0]).resolve()


def is_packaged() -> bool:
    """Whether this copy came with the Debian package, which has the unit and the rules itself."""
    return own_command() == _PACKAGED_COMMAND and Path("/", PACKAGED_UNIT_PATH).exists()


def is_installed(root: Path = Path("/")) -> bool:
    return (root / UNIT_PATH).exists() or (root / DROP_IN_PATH).exists()


def remove_own_copies(root: Path) -> None:
    """Remove what `install` writes for a copy that pip has installed."""
    if is_shortcut(root / SHORTCUT_PATH):
        (root / SHORTCUT_PATH).unlink()
    for path in (USERS_PATH, UDEV_PATH, UNIT_PATH):
        (root / path).unlink(missing_ok=True)


def shortcut(command: Path) -> bytes:
    """Return the script that puts the command on the path.

    A script rather than a link, so that it can be told from one that pip or pipx made.
    """
    return _SHORTCUT_HEAD + f'exec {shlex.quote(str(command))} "$@"\n'.encode()


def is_shortcut(path: Path) -> bool:
    return path.is_file() and path.read_bytes().startswith(_SHORTCUT_HEAD)


def program_folders() -> list[Path]:
    """The environment, the Python that it was made from, and the package, if that is elsewhere."""
    folders = [Path(sys.prefix), Path(sys.base_prefix), Path(__file__).parents[2]]
    return _outermost([*folders, *(each.resolve() for each in folders), own_command().parent])


def check_reach(folder: Path) -> None:
    """Refuse a program that the service's user could not run."""
    if _is_in(folder, _PASSING):
        raise UserError(
            f"tlcmatrix is installed in {folder}, which does not outlast a reboot. Install it in "
            "a virtual environment at /opt/tlcmatrix, and run this from there."
        )
    # A folder in a home is mounted for the service, so the home's own mode does not matter.
    for step in [folder] if _is_in(folder, _HOMES) else [folder, *folder.parents]:
        if not step.stat().st_mode & stat.S_IXOTH:
            fix = f"chmod -R a+rX {step}" if step == folder else f"chmod a+x {step}"
            raise UserError(f"The service's user may not enter {step}. Run `sudo {fix}`.")


def openings(reads: Iterable[Path], state: Path | None, uart: Path | None, pio: Path | None) -> str:
    """Return the unit's lines for what the daemon needs from outside its sandbox."""
    hidden = [path for path in _outermost(reads) if _is_in(path, _HOMES + _PASSING)]
    lines = [f"BindReadOnlyPaths={_quoted(path, '-')}\n" for path in hidden]
    if state and not state.is_relative_to(STATE_FOLDER):
        lines.append(f"BindPaths={_quoted(state, '-')}\n")
    if uart:
        # The group opens every serial port, so the device policy lets only this one through.
        lines += [f"DeviceAllow={_quoted(uart)} rw\n", "SupplementaryGroups=dialout\n"]
    if pio:
        lines.append(f"DeviceAllow={_quoted(pio)} rw\n")
    if lines:
        lines.insert(0, "\n# What this installation needs from outside the sandbox.\n")
    return "".join(lines)


def unit_text(command: Path, opening_lines: str) -> str:
    text = packaged(UNIT).replace(_USUAL_COMMAND, _quoted(command))
    return text.replace("\n[Install]", opening_lines + "\n[Install]")


def drop_in_text(opening_lines: str) -> str:
    return f"# `tlcmatrix install` rewrites this file.\n[Service]\n{opening_lines}"


def _is_in(path: Path, folders: Iterable[Path]) -> bool:
    return any(path.is_relative_to(folder) for folder in folders)


def _outermost(paths: Iterable[Path]) -> list[Path]:
    unique = set(paths)
    return sorted(path for path in unique if unique.isdisjoint(path.parents))


def _quoted(path: Path, prefix: str = "") -> str:
    if not str(path).isprintable() or set(str(path)) & set("\"'\\:$"):
        raise UserError(f"systemd cannot take the name {path}. Use one without \" ' \\ : or $.")
    text = prefix + str(path).replace("%", "%%")
    return f'"{text}"' if " " in text else text
