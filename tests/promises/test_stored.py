"""Settings, maps and gains that were stored with a release open whole.

The state file's samples are tested with the store.
"""

import tomllib
from pathlib import Path

from tlcmatrix.config.loading.load import load_settings

FORMAT_1 = Path(__file__).with_name("stored-1")


def test_every_value_of_a_format_1_settings_file_arrives():
    written = tomllib.loads((FORMAT_1 / "config.toml").read_text("utf-8"))
    for key in ("map", "gains"):
        written["panel"][key] = str(FORMAT_1 / written["panel"][key])
    loaded = load_settings(FORMAT_1 / "config.toml").model_dump(mode="json")
    assert {name: {key: loaded[name][key] for key in written[name]} for name in written} == written


def test_every_line_of_a_format_1_map_and_gains_file_arrives():
    settings = load_settings(FORMAT_1 / "config.toml")
    assert settings.leds == ((0, 0, 0, 0, 0, 3), (0, 0, 1, 0, 1, 3), (1, 1, 0, 1, 0, 15))
    assert settings.gains == ((0, 0, 0, 0.8), (1, 1, 0, 0.5), (1, 1, 1, 0.5))
