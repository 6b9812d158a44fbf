import tomllib

import pytest

from tlcmatrix.config.files.locate import read_tables
from tlcmatrix.config.files.rewrite import merged, rewritten, save


def test_only_the_changed_lines_change():
    text = "# Shop\n[panel]\nwidth = 8  # wide\nmirror = true\nscan = 4\n\n[mdns]\n"
    old = tomllib.loads(text)
    changes = {"panel": {"mirror": None, "scan": 2, "rotate": 90}, "chain": {"chips": 3}}
    assert rewritten(text, old, merged(old, changes)) == (
        "# Shop\n[panel]\nwidth = 8  # wide\nscan = 2\nrotate = 90\n\n[mdns]\n"
        "\n[chain]\nchips = 3\n"
    )


@pytest.mark.parametrize(
    "text",
    [
        "panel.width = 8\npanel.mirror = true",
        "panel = { width = 8, mirror = true }",
        '["panel"]\n"mirror" = true\nwidth = 8',
        "[panel]\nwidth = 8\nmirror = true\n[panel.white_balance]\nr = 0.5",
        "[panel]\nwidth = 8\nmirror = TRUE\nserpentine = True\n[rows]\npins = [\n 1,\n 2]",
        '[panel]\nwidth = 8\n[http]\ntoken = "a#b\\"=c"\n[fonts]\ndir = "Schriften/größer"',
    ],
)
def test_any_layout_keeps_its_meaning(text, tmp_path):
    (path := tmp_path / "sign.toml").write_text(text, encoding="utf-8")
    old = read_tables(path)
    new = merged(old, {"panel": {"mirror": None, "width": 16}})
    assert tomllib.loads(rewritten(text, old, new)) == new


def test_every_old_version_is_kept_with_its_mode(tmp_path):
    path = tmp_path / "sign.toml"
    assert save(path, "one") is None
    path.chmod(0o600)
    backups = [save(path, "two"), save(path, "three")]
    assert [each.read_text() for each in (*backups, path)] == ["one", "two", "three"]
    assert {each.stat().st_mode & 0o777 for each in (*backups, path)} == {0o600}
