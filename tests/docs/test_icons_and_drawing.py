"""The examples on the pages about icons, drawing and effects."""

import json
import re
import shlex
from pathlib import Path

import pytest
from daemons import eventually
from PIL import Image

DOCS = Path(__file__).parents[2] / "docs"


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (DOCS / page).read_text("utf-8"), re.S | re.M)


@pytest.mark.parametrize("page", ["icons.md", "drawing.md"])
def test_each_command_succeeds(daemon, tmp_path, page):
    Image.new("RGB", (8, 8), "brown").save(tmp_path / "dog.gif")
    lines = "".join(blocks(page, "sh")).splitlines()
    assert len(lines) > 4
    for line in lines:
        done = daemon.cli(*shlex.split(line, comments=True)[1:], cwd=tmp_path)
        assert done.returncode == 0, (line, done.stderr)


@pytest.mark.parametrize("example", blocks("drawing.md", "json"), ids=["effect", "drawing"])
def test_each_piece_of_json_shows(daemon, example):
    daemon.put("/v1/layers/main", {"content": json.loads(example)})
    eventually(lambda: daemon.picture().any())
