"""The token is where the manual says, for each way of setting the service up."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs" / "service.md"
COMMAND = Path(sys.executable).with_name("tlcmatrix")


@pytest.mark.parametrize(("row", "flags"), [(0, ["--network"]), (1, [])], ids=["open", "local"])
def test_the_token_is_in_the_file_that_the_manual_names(tmp_path, row, flags):
    root = tmp_path / "root"
    root.mkdir()
    for words in (
        ["init", "--size", "32x8", "--r-iref", "2k52", *flags],
        ["install", "--config", "config.toml", "--root", root],
    ):
        subprocess.run([COMMAND, *words], cwd=tmp_path, check=True)
    named = re.findall(r"\| `/(etc/\S*token)`", PAGE.read_text("utf-8"))[row]
    assert list(root.rglob("*token")) == [root / named]
    assert (root / named).read_text().strip()
