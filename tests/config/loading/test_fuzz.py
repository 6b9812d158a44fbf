"""Damaged sheets and settings give a result or a refusal, and a sheet never loses a row."""

from contextlib import suppress

import pytest
from checkout import ROOT
from hypothesis import given, settings
from hypothesis import strategies as st

from tlcmatrix.config.errors import UserError
from tlcmatrix.config.faults.keypath import bare, fields, members
from tlcmatrix.config.loading.load import load_settings, parse_settings
from tlcmatrix.config.loading.warnings import settings_warnings
from tlcmatrix.config.settings import Settings

BOARDS = [path.read_bytes() for path in sorted((ROOT / "config" / "boards").glob("*[0-9].toml"))]
SHEETS = {
    "map": b"x,y,chip,output,row,color\n0,0,1,15,0,r\n3,1,0,OUT2,1,green\n2,1,0,3,1,g\n",
    "gains": b"x;y;gain;color\n0;0;0,5;r\n3;1;80 %;\n",
}
KEYS = [
    (table, key)
    for table, kind in fields(Settings).items()
    for key in (["temp"] if table == "values" else fields(bare(members(kind)[0])))
]
SCRAPS = st.binary(max_size=3) | st.sampled_from(
    [*"\"'[]{}=,;#.-\\\n\r\t 0", '"""', "\ufeff", "é", "nan", "1e999", "9" * 30, "True", "\0"]
).map(str.encode)
VALUES = st.recursive(
    st.booleans()
    | st.integers(-2, 70)
    | st.integers()
    | st.floats()
    | st.dates()
    | st.text(max_size=6)
    | st.sampled_from(["TXD", "CE0", "pi", "gpio", "shift", "rgb", "2k52", "BOARD1", "~x/a", "/"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from("rgbx"), inner),
    max_leaves=4,
)
NOTES = st.lists(st.text("\"' a#", max_size=3), min_size=2, max_size=6)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


@st.composite
def damaged(draw, data):
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        data = data[:at] + draw(SCRAPS) + data[at + draw(st.integers(0, 4)) :]
    return data


@settings(max_examples=300)
@given(st.sampled_from(BOARDS).flatmap(damaged))
def test_a_damaged_settings_file_loads_or_is_refused_by_name(folder, data):
    (path := folder / "sign.toml").write_bytes(data)
    refusal = str(path)
    try:
        settings_warnings(load_settings(path))
    except UserError as error:
        refusal = str(error)
    assert str(path) in refusal


@settings(max_examples=400)
@given(st.dictionaries(st.sampled_from(KEYS), VALUES, min_size=1, max_size=3))
def test_any_value_under_any_key_loads_or_is_refused_with_a_count_of_faults(folder, values):
    tables, faults = {}, None
    for (table, key), value in values.items():
        tables.setdefault(table, {})[key] = value
    try:
        settings_warnings(parse_settings(tables, folder))
    except UserError as error:
        head, *faults = str(error).split("\n  ")
    assert faults is None or head.startswith("A fault" if len(faults) == 1 else f"{len(faults)} ")


@pytest.mark.parametrize("key", SHEETS)
@settings(max_examples=200)
@given(data=st.data())
def test_a_damaged_sheet_is_refused_or_stays_on_the_panel(folder, key, data):
    (folder / "a.csv").write_bytes(data.draw(damaged(SHEETS[key])))
    with suppress(UserError):
        panel = {"width": 4, "height": 2, "color": "rg", key: "a.csv"}
        loaded = parse_settings({"panel": panel}, folder)
        leds = loaded.leds + loaded.gains
        assert leds
        assert all(0 <= led.x < 4 and 0 <= led.y < 2 and led.channel < 2 for led in leds)


@settings(max_examples=300)
@given(NOTES, st.sampled_from(",;\t|"), st.booleans())
def test_no_note_makes_a_map_lose_a_row_without_a_word(folder, notes, delimiter, is_note_first):
    rows = [["x", "y", "chip", "output"], *([str(x), "0", "0", str(x)] for x in range(len(notes)))]
    for row, note in zip(rows, ["note", *(note.replace("#", "a#") for note in notes)], strict=True):
        row.insert(0 if is_note_first else 4, note)
    (folder / "a.csv").write_text("".join(delimiter.join(row) + "\n" for row in rows))
    with suppress(UserError):
        leds = parse_settings({"panel": {"map": "a.csv"}}, folder).leds
        assert [led.x for led in leds] == list(range(len(notes)))
