from pathlib import Path

import pytest
from checkout import ROOT
from in_process import command
from made_files.pi_trees import be_a_pi

from tlcmatrix.config.loading.load import load_settings

BOARDS = sorted((ROOT / "config" / "boards").glob("*.toml"))
WRITTEN = Path("config.toml")


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def typed(*answers):
    return "".join(f"{answer}\n" for answer in answers)


def test_the_resistor_the_size_and_enter_make_a_file_for_a_real_board():
    done = command("init", typed=typed("", "", "2k52", "32x8", *[""] * 10))
    settings = load_settings(WRITTEN)
    assert (settings.bus.backend, settings.chain.r_iref_ohms) == ("pi", 2520)
    assert (settings.panel_size, settings.rows.pins) == ((32, 8), (22, 23, 24))
    assert (settings.http.host, settings.power.led_supply_v) == ("127.0.0.1", 5)
    assert "Warning" not in done.stdout
    assert "tlcmatrix check --config config.toml" in done.stdout


def test_a_bad_answer_is_explained_and_asked_again():
    chain = ("tlc5940", "tlc59284", "3V3", "", "1k", "2,65k")
    panel = ("big", "20 x 7", "", "10", "BOARD15", "25", "")
    rows = ("magic", "Counter", "22 23", "GPIO23, 24", "maybe", "y", "1", "3", "40", "3,3 V", "")
    done = command("init", typed=typed(*chain, *panel, *rows))
    for reason in ("allows 35 mA", "not a size", "SPI owns", "both GPIO22", "too few"):
        assert reason in done.stdout
    settings = load_settings(WRITTEN)
    assert (settings.chip.name, settings.chain.chips) == ("TLC59284", 3)
    assert settings.power.led_supply_v == 3.3
    assert (settings.bus.blank, settings.bus.latch, settings.rows.pins) == (22, 25, (23, 24))
    assert (settings.rows.driver, settings.rows.active_low) == ("counter", True)


def test_an_unscanned_panel_is_asked_nothing_about_rows():
    command("init", typed=typed("", "", "sim", "16x16", "", "", "", "1", "", ""))
    settings = load_settings(WRITTEN)
    assert (settings.rows.driver, settings.chain.chips, settings.bus.backend) == ("none", 16, "sim")


def test_flags_ask_nothing():
    command("init", "--size", "32x32", "--r-iref", "1k68", "--rows", "shift", "--active-low")
    settings = load_settings(WRITTEN)
    assert (settings.panel.scan, settings.rows.register_bytes) == (32, 4)
    assert (settings.rows.active_low, settings.chain.r_iref_ohms) == (True, 1680)


def test_an_inverted_blank_gets_a_pin_that_rests_low():
    flags = ("--size", "32x8", "--r-iref", "2k52", "--led-supply", "5")
    done = command("init", *flags, "--blank-inverted")
    assert load_settings(WRITTEN).bus.blank == 17
    assert "Warning" not in done.stdout


@pytest.mark.parametrize("board", BOARDS, ids=lambda path: path.stem)
def test_an_example_board_is_copied_with_its_map_and_takes_flags(board):
    command("init", "--board", board.stem, "--r-iref", "4k7", "--config", "new/sign.toml")
    settings, example = load_settings(Path("new/sign.toml")), load_settings(board)
    assert (settings.bus.backend, settings.chain.r_iref_ohms) == ("pi", 4700)
    assert (settings.rows, settings.leds) == (example.rows, example.leds)
    assert Path("new/sign.toml").read_text().startswith(board.read_text().split("\n")[0])


@pytest.mark.parametrize("start", [("--size", "8x8"), ("--board", "rgb-16x8")])
def test_listening_on_the_network_makes_a_token(start):
    done = command("init", *start, "--network")
    http = load_settings(WRITTEN).http
    assert (http.host, len(http.secret())) == ("::", 32)
    assert http.secret() not in done.stdout + WRITTEN.read_text()


def test_a_file_is_replaced_only_by_force_and_is_then_kept():
    WRITTEN.write_text("mine")
    assert "--force" in command("init", "--size", "8x8").stderr
    assert WRITTEN.read_text() == "mine"
    command("init", "--size", "8x8", "--force")
    assert load_settings(WRITTEN).panel_size == (8, 8)
    assert Path("config.toml.bak").read_text() == "mine"


@pytest.mark.parametrize(
    "flags", [(), ("--r-iref", "100"), ("--board", "x"), ("--rows", "gpio"), ("--scan", "")]
)
def test_nothing_is_written_that_would_not_load(flags):
    assert command("init", *flags).returncode == 1
    assert not list(Path().iterdir())


def test_a_real_boards_size_is_never_guessed():
    assert "--size" in command("init", "--r-iref", "2k52").stderr


@pytest.mark.parametrize(
    ("number", "port", "words"),
    [
        (3, "/dev/ttyAMA0", ("GPIO14", "dtoverlay=disable-bt", "do_serial_cons 1")),
        (4, "/dev/ttyAMA3", ("GPIO4,", "dtoverlay=uart3 ")),
        (5, "/dev/ttyAMA2", ("GPIO4,", "dtoverlay=uart2-pi5 ")),
    ],
)
def test_a_uart_comes_with_this_models_port_pin_and_boot_settings(
    tmp_path, monkeypatch, number, port, words
):
    be_a_pi(number, tmp_path / "pi", monkeypatch)
    done = command("init", typed=typed("", "", "2k52", "32x8", "", "txd", *[""] * 9))
    bus = load_settings(WRITTEN).bus
    assert (bus.blank, bus.uart) == ("TXD", Path(port))
    assert [each for each in words if each not in done.stdout] == []


@pytest.mark.parametrize(
    ("number", "flags", "fault"),
    [
        (4, ("--blank", "TXD", "--latch", "5"), "GPIO5, which /dev/ttyAMA3 owns as RXD"),
        (5, ("--uart", "ttyAMA3"), "/dev/ttyAMA3 and /dev/spidev0.0 both need GPIO8"),
    ],
)
def test_a_pin_that_the_uart_has_on_this_model_is_refused(
    tmp_path, monkeypatch, number, flags, fault
):
    be_a_pi(number, tmp_path / "pi", monkeypatch)
    assert fault in command("init", "--size", "32x8", *flags).stderr
    assert not WRITTEN.exists()


def test_one_resistor_replaces_a_boards_three_only_with_a_warning_whose_advice_works():
    said = command("init", "--board", "rgb-16x8", "--r-iref", "2k2").stdout
    assert "a resistor for each colour" in said
    assert "--r-iref r=2520,g=3370,b=5050" in said
    done = command("init", "--board", "rgb-16x8", "--r-iref", "R=2,2k, g=3k3,blue=4700", "--force")
    assert load_settings(WRITTEN).chain.r_iref_ohms == {"r": 2200, "g": 3300, "b": 4700}
    assert "Warning" not in done.stdout


@pytest.mark.parametrize(
    ("flags", "fault"),
    [
        (("--vcc", "9"), "--vcc 9 is too large"),
        (("--r-iref", "1k"), "--r-iref 1000 gives 50.5 mA"),
        (("--led-supply", "40"), "--led-supply 40 is above"),
    ],
)
def test_a_fault_names_the_flag_that_was_typed(flags, fault):
    assert fault in command("init", "--size", "8x8", *flags).stderr


def test_a_board_whose_heat_is_not_limited_is_warned_of():
    # 16 x 3.2 V x 22.95 mA and 67 mW of logic, at 73.2 °C/W from 40 °C
    assert "131 °C" in command("init", "--size", "32x8", "--r-iref", "2k2").stdout


@pytest.mark.parametrize(("number", "backend"), [(4, "pi"), (5, "pio")])
def test_only_a_pi_5_is_offered_its_pio(tmp_path, monkeypatch, number, backend):
    be_a_pi(number, tmp_path / "pi", monkeypatch)
    command("init", typed=typed("", "", "2k52", "32x8", *[""] * 10, "y"))
    assert load_settings(WRITTEN).bus.backend == backend
