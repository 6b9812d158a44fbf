"""Builds the Debian package. It needs only Python and dpkg-deb.

usage: build.py FOLDER [VERSION]
"""

import gzip
import os
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from email.utils import formatdate
from pathlib import Path

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parent
PROJECT = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))
LIBRARY = "usr/lib/python3/dist-packages"
COMMAND = """#!/usr/bin/python3
import sys

from tlcmatrix.cli.main import main

sys.exit(main())
"""


def last_change_unix_s() -> int:
    log = ["git", "-C", str(CHECKOUT), "log", "-1", "--format=%ct"]
    try:
        return int(subprocess.run(log, capture_output=True, check=True).stdout)
    except (OSError, subprocess.CalledProcessError):
        return int(time.time())


def package_files(version: str, changed_unix_s: int) -> dict[str, bytes]:
    """Return the contents of each file, by its place."""
    files = {}
    for package, folder in PROJECT["tool"]["setuptools"]["package-dir"].items():
        for path in sorted((CHECKOUT / folder).rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                inside = path.relative_to(CHECKOUT / folder)
                files[f"{LIBRARY}/{package.replace('.', '/')}/{inside}"] = path.read_bytes()
    own_version = PROJECT["project"]["version"]
    metadata = f"Metadata-Version: 2.1\nName: tlcmatrix\nVersion: {own_version}\n"
    unit = (CHECKOUT / "systemd/tlcmatrix.service").read_text("utf-8")
    unit = unit.replace("/opt/tlcmatrix/bin/", "/usr/bin/")
    unit = unit.replace("`tlcmatrix install` rewrites this file", "An upgrade replaces this file")
    changelog = (
        f"tlcmatrix ({version}) trixie; urgency=medium\n\n  * Built from the project's source.\n\n"
        f" -- The tlcmatrix project <tlcmatrix@example.org>  {formatdate(changed_unix_s)}\n"
    )
    return files | {
        f"{LIBRARY}/tlcmatrix-{own_version}.dist-info/METADATA": metadata.encode(),
        "usr/bin/tlcmatrix": COMMAND.encode(),
        "usr/lib/systemd/system/tlcmatrix.service": unit.encode(),
        "usr/lib/sysusers.d/tlcmatrix.conf": (CHECKOUT / "systemd/sysusers.conf").read_bytes(),
        "usr/lib/udev/rules.d/60-tlcmatrix.rules": (CHECKOUT / "systemd/udev.rules").read_bytes(),
        "usr/share/bash-completion/completions/tlcmatrix": (HERE / "completion.bash").read_bytes(),
        "usr/share/doc/tlcmatrix/copyright": (HERE / "copyright").read_bytes(),
        "usr/share/doc/tlcmatrix/changelog.gz": gzip.compress(changelog.encode(), mtime=0),
    }


def build(folder: Path, version: str | None) -> Path:
    changed_unix_s = last_change_unix_s()
    # The time of the last commit makes a later checkout an upgrade.
    stamp = time.strftime("%Y%m%d%H%M%S", time.gmtime(changed_unix_s))
    version = version or f"{PROJECT['project']['version']}+{stamp}"
    files = package_files(version, changed_unix_s)
    size_kib = sum(len(data) // 1024 + 1 for data in files.values())
    control = (HERE / "control").read_text("utf-8")
    control = control.replace("@VERSION@", version).replace("@SIZE@", str(size_kib))
    scripts = {
        f"DEBIAN/{name}": (HERE / name).read_bytes() for name in ("postinst", "prerm", "postrm")
    }
    output = folder / f"tlcmatrix_{version}_all.deb"
    os.umask(0o022)
    with tempfile.TemporaryDirectory() as scratch:
        root = Path(scratch, "root")
        for name, data in (files | scripts | {"DEBIAN/control": control.encode()}).items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_bytes(data)
        for name in ("usr/bin/tlcmatrix", *scripts):
            (root / name).chmod(0o755)
        command = ["dpkg-deb", "--root-owner-group", "-Zxz", "--build", str(root), str(output)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return output


if __name__ == "__main__":
    if not shutil.which("dpkg-deb"):
        sys.exit("This needs dpkg-deb. Run it on Debian, Ubuntu or Raspberry Pi OS.")
    print(build(Path(sys.argv[1]), next(iter(sys.argv[2:]), None)))
