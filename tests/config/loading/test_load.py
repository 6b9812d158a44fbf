import pickle
import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
from checkout import ROOT
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st

from tlcmatrix.config.chain import chip_count, chip_resistors_ohms
from tlcmatrix.config.errors import UserError
from tlcmatrix.config.loading.checks import cross_faults
from tlcmatrix.config.loading.load import load_settings, parse_settings
from tlcmatrix.config.loading.warnings import settings_warnings
from tlcmatrix.config.model import Model
from tlcmatrix.config.settings import Settings
from tlcmatrix.config.tables.pins import Pin
from tlcmatrix.frames.leds.current_limits import Limits
from tlcmatrix.frames.leds.encoder import Encoder

PER_COLOR = {"r": 2520, "g": 3370, "b": 5050}
# Each example's size as seen, its chips and its scan.
BOARDS = {
    "static-16x16": ((16, 16), 16, 1),
    "gpio-rows-32x8": ((32, 8), 2, 8),
    "shift-rows-32x32": ((32, 32), 2, 32),
    "counter-rows-20x7": ((20, 7), 2, 7),
    "two-color-8x1": ((8, 1), 1, 1),
    "seven-segment": ((16, 5), 1, 4),
    "rgb-16x8": ((16, 8), 3, 8),
}


def parse(**tables):
    return parse_settings(tables, Path("/sign"))


def faults(**tables):
    with pytest.raises(UserError) as caught:
        parse(**tables)
    return [line.strip() for line in str(caught.value).split("\n")[1:]]


def reference():
    return re.search(r"```toml\n(.*?)```", (ROOT / "docs/settings.md").read_text("utf-8"), re.S)[1]


def test_no_file_is_a_simulated_32_by_8_panel():
    settings = load_settings(None)
    assert (settings.bus.backend, settings.panel_size, chip_count(settings)) == ("sim", (32, 8), 2)
    assert settings_warnings(settings) == []


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/boards/*.toml")), ids=lambda p: p.stem)
def test_example_boards_load_without_warnings(path):
    settings = load_settings(path)
    assert (settings.panel_size, chip_count(settings), settings.panel.scan) == BOARDS[path.stem]
    assert settings_warnings(settings) == []


def test_the_reference_shows_the_defaults(tmp_path):
    (tmp_path / "a.toml").write_text(reference(), "utf-8")
    assert load_settings(tmp_path / "a.toml").model_dump() == load_settings(None).model_dump()


def test_the_references_examples_load_and_cover_every_board_key(tmp_path):
    text = re.sub(r"(?m)^# (?!map|peak_ma)", "", reference()).replace('"mono"', '"rgb"')
    text = text.replace("chips = 3", "chips = 7").replace("blank = 5", 'blank = "TXD"')
    (tmp_path / "a.toml").write_text(text, "utf-8")
    (tmp_path / "gains.csv").write_text("x,y,gain\n0,0,0.5\n")
    settings = load_settings(tmp_path / "a.toml")
    for name in ("chain", "panel", "modules", "rows", "bus", "refresh", "power"):
        table = getattr(settings, name)
        assert set(type(table).model_fields) - table.model_fields_set <= {"map", "peak_ma"}


def test_all_faults_come_together_even_those_between_tables():
    found = faults(
        chain={"r_iref_ohms": 1000}, panel={"width": 0}, bus={"blank": 22}, refresh={"bitz": 4}
    )
    assert sorted(found) == [
        "bus.blank and rows.pins[0] are both GPIO22. Give each its own pin.",
        "chain.r_iref_ohms = 1000 gives 50.5 mA, but a TLC59282 at 3.3 V allows 35 mA. "
        "Use 1450 Ω or more.",
        "panel.width = 0 is too small. Use 1 or more.",
        "refresh.bitz is not a known key. Did you mean refresh.bits?",
    ]


@pytest.mark.parametrize(
    "tables",
    [
        {"chain": {"r_iref_ohms": 1200, "vcc": "five"}},
        {"chain": {"r_iref_ohms": [2520] * 4}, "panel": {"widht": 64}},
        {"chain": {"r_iref_ohm": 2520}, "bus": {"backend": "pi"}},
        {"rows": {"driver": "shfit"}, "bus": {"blank": 22}},
        {"modules": {"width": 0, "height": 8}},
        {"panel": 32},
    ],
)
def test_one_slip_is_one_fault(tables):
    assert len(faults(**tables)) == 1


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"pannel": {}}, "Did you mean panel?"),
        ({"panel": {"blank": 6}}, "Did you mean bus.blank?"),
        ({"width": 16}, "Did you mean panel.width?"),
        ({"chain": {"iref": 2520}}, "Did you mean chain.r_iref_ohms?"),
        ({"panel": {"color": "rrg"}}, '"amber", or two or three of r, g and b'),
        ({"panel": {"scan": True}}, "panel.scan = true must be a number"),
        ({"chain": {"r_iref_ohms": float("nan")}}, "chain.r_iref_ohms = NaN"),
        ({"bus": {"backend": "pi"}}, "real hardware has no default"),
        ({"bus": {"speed_hz": 36_000_000}}, "Use 35000000 or less"),
        ({"bus": {"blank": 10}}, "SPI owns as MOSI"),
        ({"bus": {"blank": "BOARD23", "gpiochip": "/dev/gpiochip0"}}, "SPI owns as SCLK"),
        ({"bus": {"blank": 20, "spi": "/dev/spidev1.0"}}, "SPI owns as MOSI"),
        ({"bus": {"latch": 8}}, 'Write "CE0"'),
        ({"bus": {"latch": "BOARD29"}}, "both GPIO5"),
        ({"bus": {"blank": 29}}, '"BOARD29" for a header pin'),
        ({"rows": {"pins": [22, 23, "GPIO22"]}}, "both GPIO22"),
        ({"rows": {"pins": [22, 23]}, "panel": {"scan": 8}}, "needs 3 pins"),
        ({"rows": {"driver": "gpio"}}, "List 8, top row first"),
        ({"rows": {"driver": "counter", "pins": [22]}}, "[clock, reset]"),
        ({"rows": {"driver": "none"}, "panel": {"scan": 8}}, "Set panel.scan = 1"),
        ({"rows": {"driver": "shift", "register_bytes": 1}, "panel": {"scan": 9}}, "Use 2 or more"),
        ({"chain": {"r_iref_ohms": [2520]}}, "the chain has 2 chips"),
        ({"chain": {"r_iref_ohms": [2520, 900]}}, "chain.r_iref_ohms[1] = 900 gives 56.1 mA"),
        ({"chain": {"r_iref_ohms": {}}, "panel": {"color": "rg"}}, "Give values for r, g"),
        ({"chain": {"r_iref_ohms": PER_COLOR}}, 'panel.color is "mono"'),
        ({"chain": {"r_iref_ohms": PER_COLOR}, "panel": {"color": "rgb"}}, "panel.chip_per_color"),
        ({"chain": {"chips": 1}}, "Use 2 or more"),
        ({"chain": {"unused_outputs": list(range(16))}}, "lists all 16"),
        ({"chain": {"chip": "TLC59284", "package": "RGE"}}, 'Use "DBQ"'),
        ({"chain": {"chip": "TLC59284"}, "power": {"led_supply_v": 12}}, "above the 10 V"),
        ({"power": {"led_supply_v": 3, "led_forward_v": 3.2}}, "cannot light"),
        # 41.9 x 1.205 V / 15 mA = 3366 Ω
        ({"power": {"led_pulse_max_ma": 15}}, "Use 3370 Ω or more"),
        ({"modules": {"width": 5, "height": 8}}, "does not tile"),
        ({"modules": {"width": 16, "height": 8, "rotate": [0, 90]}}, "not square"),
        ({"modules": {"width": 8, "height": 8, "rotate": [0, 0, 90]}}, "3 turns for 4 modules"),
        ({"panel": {"map": "a.csv", "serpentine": True}}, "panel.serpentine has no effect"),
        ({"panel": {"map": "a.csv"}}, "panel.map: /sign/a.csv does not exist"),
        ({"canvas": {"width": 40, "height": 8, "x": 9}}, "outside the 40 x 8 canvas"),
    ],
)
def test_a_fault_names_its_cause_and_fix(tables, words):
    assert words in "\n".join(faults(**tables))


@pytest.mark.parametrize(
    "http", [{"token": 31415926}, {"tokn": "31415926"}, {"token": ["31415926"]}, "31415926"]
)
def test_a_secret_is_never_echoed(http):
    assert "31415926" not in "".join(faults(http=http))


@pytest.mark.parametrize(
    ("tables", "scan", "driver", "pins", "register_bytes"),
    [
        ({"rows": {"driver": "none"}}, 1, "none", (), 2),
        ({"rows": {"driver": "none", "pins": [22, 23, 24]}}, 1, "none", (), 2),
        ({"panel": {"scan": 1}}, 1, "none", (), 2),
        ({"panel": {"height": 1}}, 1, "none", (), 2),
        ({"panel": {"height": 16}}, 8, "address", (22, 23, 24), 2),
        ({"panel": {"height": 16, "scan": 16}}, 16, "address", (22, 23, 24, 25), 2),
        ({"rows": {"pins": [12, "BOARD33"]}}, 4, "address", (12, 13), 2),
        ({"rows": {"driver": "gpio", "pins": [12, 13]}}, 2, "gpio", (12, 13), 2),
        ({"rows": {"driver": "shift"}, "panel": {"height": 20}}, 20, "shift", (), 4),
        ({"rows": {"driver": "shift", "register_bytes": 1}}, 8, "shift", (), 1),
        ({"rows": {"driver": "counter"}, "panel": {"height": 7}}, 7, "counter", (22, 23), 2),
    ],
)
def test_a_partial_file_gets_defaults_that_fit_it(tables, scan, driver, pins, register_bytes):
    settings = parse(**tables)
    rows = settings.rows
    assert settings.panel.scan == scan
    assert (rows.driver, rows.pins, rows.register_bytes) == (driver, pins, register_bytes)


def test_values_may_be_in_any_letter_case():
    written = {
        "chain": {"chip": "TLC59281", "package": "RGE"},
        "panel": {"color": "grb"},
        "bus": {"backend": "sim", "latch": "CE0", "gpiochip": "auto", "blank": "GPIO6"},
        "refresh": {"gamma": "cie1931"},
    }
    swapped = {name: {k: v.swapcase() for k, v in keys.items()} for name, keys in written.items()}
    assert parse(**swapped) == parse(**written)


def test_paths_start_from_the_settings_file(tmp_path, monkeypatch):
    (tmp_path / "etc").mkdir()
    (tmp_path / "etc/a.toml").write_text('state.dir = "kept"\nfonts.dir = "~/f"\nbus.spi = "/s"')
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", "/home/pi")
    settings = load_settings(Path("etc/a.toml"))
    assert settings.state.dir == tmp_path / "etc/kept"
    assert (settings.fonts.dir, settings.bus.spi) == (Path("/home/pi/f"), Path("/s"))


def test_another_board_may_use_any_line_offset():
    settings = parse(bus={"gpiochip": "/dev/gpiochip1", "blank": 198, "latch": 10})
    assert (settings.bus.blank, settings.bus.latch) == (198, 10)


def test_pins_in_a_new_table_join_the_clash_check():
    class Key(Model):
        pin: Pin | None = None
        repeats: int = 5

    class Extended(Settings):
        keys: tuple[Key, ...] = ()

    settings = Extended(keys=[{"pin": 6}, {"pin": "BOARD29"}, {}])
    assert cross_faults(settings, set()) == [
        "keys[1].pin and bus.blank are both GPIO5. Give each its own pin."
    ]


def test_resistors_by_colour_follow_their_chips():
    settings = parse(
        chain={"r_iref_ohms": PER_COLOR, "reverse_chips": True},
        panel={"width": 16, "color": "grb", "chip_per_color": True},
    )
    assert chip_resistors_ohms(settings) == (5050, 2520, 3370)


@pytest.mark.parametrize("name", ["seven-segment", "rgb-16x8"])
def test_settings_can_be_a_key_and_cross_to_another_process(name):
    settings = load_settings(ROOT / f"config/boards/{name}.toml")
    assert pickle.loads(pickle.dumps(settings)) in {settings}


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"chain": {"r_iref_ohms": 30_000}}, "gives 1.68 mA"),
        ({"chain": {"vcc": 5}}, "level shifter"),
        ({"chain": {"r_iref_ohms": 2520}, "bus": {"backend": "pi", "blank": 17}}, "pulls low"),
        ({"panel": {"height": 7, "scan": 8}}, "Use 7 for more light"),
        ({"chain": {"r_iref_ohms": [2520, 5050]}, "refresh": {"bits": 2}}, "too few levels"),
    ],
)
def test_a_doubtful_board_starts_with_a_warning(tables, words):
    [warning] = settings_warnings(parse(**tables))
    assert words in warning


EXAMPLES = tomllib.loads(re.sub(r"(?m)^# ", "", reference()))
KEYS = [(table, key) for table, keys in EXAMPLES.items() for key in keys]
ODD_VALUES = [0, 1, 2, 4, 12, 90, 2520, 0.5, True, "", "rg", "rgb", "none", "gpio", "shift"]
ODD_VALUES += [[], [0, 90], [22, 23], [2520, 5050], {}, {"r": 1}, {"r": 2520, "g": 5050}]


@hypothesis_settings(max_examples=300)
@given(
    st.sampled_from(sorted(ROOT.glob("config/boards/*.toml"))),
    st.dictionaries(st.sampled_from(KEYS), st.sampled_from(ODD_VALUES), max_size=3),
)
def test_any_edit_to_a_board_is_refused_by_its_key_or_gives_light(path, edits):
    tables = tomllib.loads(path.read_text("utf-8"))
    for (table, key), value in edits.items():
        tables.setdefault(table, {})[key] = value
    try:
        settings = parse_settings(tables, path.parent)
    except UserError as error:
        refusal = str(error)
    else:
        encoder, (width, height) = Encoder(settings), settings.panel_size
        levels = encoder.levels(np.full((height, width, 3), 255, np.uint8))
        limits = Limits(settings, encoder)
        assert limits.draw_ma(levels, min(limits.max_duty(levels).values(), default=1)) > 0
        return
    assert re.search(rf"\b({'|'.join(EXAMPLES)})\.\w", refusal)


@pytest.mark.parametrize("written", ["2k52", "2.52 kΩ", ["2520", "2K52"]])
def test_a_resistor_may_be_written_as_it_is_printed(written):
    settings = parse_settings({"chain": {"r_iref_ohms": written}}, Path())
    assert list(chip_resistors_ohms(settings)) == [2520, 2520]
