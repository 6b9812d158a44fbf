"""The Debian package, without installing it. `make pi-test` installs it on the emulated Pi."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from checkout import ROOT
from daemons import COMMAND, Daemon, eventually
from needs import needs_command

# Debian's name for each library, where it is not python3-NAME. gpiozero is only recommended.
NAMES = {"pillow": "pil", "gpiod": "libgpiod"}


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    needs_command("dpkg-deb", "dpkg")
    build = [sys.executable, ROOT / "debian/build.py", tmp_path_factory.mktemp("deb")]
    return Path(subprocess.check_output(build, text=True).strip())


def test_lintian_finds_no_error(package):
    needs_command("lintian", "lintian")
    done = subprocess.run(
        ["lintian", "--fail-on", "error", package], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_it_asks_for_every_library_that_pip_would_install(package):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    names = [
        re.match(r"[\w-]+", each)[0]
        for each in project["dependencies"] + extras["mqtt"] + extras["mdns"]
    ]
    fields = subprocess.check_output(
        ["dpkg-deb", "-f", package, "Depends", "Recommends"], text=True
    )
    assert {f"python3-{NAMES.get(name, name)}" for name in names} <= set(
        re.findall(r"[\w-]+", fields)
    )


def test_its_files_run_by_themselves(package, tmp_path):
    subprocess.run(["dpkg-deb", "-x", package, tmp_path / "root"], check=True)
    env = {"PYTHONPATH": str(tmp_path / "root/usr/lib/python3/dist-packages")}
    with Daemon(tmp_path / "run", env) as daemon:
        assert daemon.cli("text", "Hi", env=env, cwd="/").returncode == 0
        eventually(lambda: daemon.light().any())
    unit = (tmp_path / "root/usr/lib/systemd/system/tlcmatrix.service").read_text()
    assert "ExecStopPost=/usr/bin/tlcmatrix blank" in unit


@pytest.mark.parametrize(
    ("words", "offered"),
    [
        ("tlcmatrix br", "brightness"),
        ("tlcmatrix text --scr", "--scroll"),
        ("tlcmatrix config panel.rot", "panel.rotate"),
    ],
)
def test_the_shell_completes_commands_flags_and_keys(words, offered):
    script = (
        f". {ROOT}/debian/completion.bash; COMP_WORDS=({words}); COMP_CWORD={words.count(' ')}; "
        '_tlcmatrix; echo "${COMPREPLY[@]}"'
    )
    env = os.environ | {"PATH": f"{Path(COMMAND).parent}:{os.environ['PATH']}"}
    assert subprocess.check_output(["bash", "-c", script], env=env, text=True).strip() == offered
