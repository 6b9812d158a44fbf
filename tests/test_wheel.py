"""A built wheel holds everything, and works outside the checkout."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from daemons import Daemon, eventually

ROOT = Path(__file__).parents[1]
FOLDERS = ("api", "cli", "config", "daemon", "frames", "systemd")


def test_the_wheel_has_every_file_under_one_name_and_runs_by_itself(tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in FOLDERS:
        shutil.copytree(
            ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    expected = {f"tlcmatrix/{f.relative_to(source)}" for f in source.rglob("*") if f.is_file()}
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path]
    subprocess.run([*build, source], check=True, capture_output=True)

    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == expected
        wheel.extractall(site)
    env = {"PYTHONPATH": str(site)}
    where = "import tlcmatrix.daemon.loop.process as worker; print(worker.__file__)"
    assert subprocess.check_output([sys.executable, "-c", where], env=env).startswith(bytes(site))
    with Daemon(tmp_path / "run", env) as daemon:
        assert daemon.cli("text", "Hi", env=env, cwd="/").returncode == 0
        eventually(lambda: daemon.light().any())
