"""Each piece of a settings file that the manual shows is valid."""

import re
import tomllib

import pytest
from checkout import ROOT

from tlcmatrix.config.loading.load import parse_settings

EXAMPLES = [
    pytest.param(example, id=page.stem)
    for page in sorted((ROOT / "docs").glob("*.md"))
    for example in re.findall(r"(?s)```toml\n(.*?)```", page.read_text("utf-8"))
]


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_sets_every_key_that_it_names(example, tmp_path):
    (tmp_path / "fonts").mkdir()
    tables = tomllib.loads(example)
    settings = parse_settings(tables, tmp_path).model_dump(exclude_unset=True)
    for name, table in tables.items():
        assert table.keys() <= settings[name].keys()
