import platform
import re
import sys
from pathlib import Path

import pytest
from checkout import ROOT
from daemons import Daemon, eventually, run_cli, toml
from devices import Devices
from in_process import command
from made_files.pi_trees import PiTree, be_a_pi

from tlcmatrix.cli.bringup.machine import boot_lines, machine_lines
from tlcmatrix.cli.bringup.report import current_lines, pin_lines
from tlcmatrix.cli.commands.check import loopback_faults
from tlcmatrix.config.errors import UserError
from tlcmatrix.config.files import locate
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.buses.wiring import Wiring
from tlcmatrix.daemon.simulator.sim_board import SimBoard
from tlcmatrix.daemon.simulator.sim_bus import SimBus

BOARDS = ROOT / "config" / "boards"


@pytest.fixture
def config(tmp_path):
    return tmp_path / "sign.toml"


@pytest.mark.parametrize("board", sorted(BOARDS.glob("*.toml")), ids=lambda path: path.stem)
def test_each_example_board_passes(board):
    done = command("check", "--config", board, "--loopback")
    assert (done.returncode, done.stderr) == (0, "")
    assert "estimated on the simulator" in done.stdout


def test_it_lists_header_pins_currents_and_warnings(config):
    tables = {"chain": {"vcc": 5}, "bus": {"latch": 25}, "power": {"supply_max_ma": 320}}
    config.write_text(toml(tables | {"refresh": {"hz": 5000}}))
    done = command("check", "--config", config)
    said = " ".join(done.stdout.split())
    assert done.returncode == 0
    assert "GPIO10 header pin 19 MOSI to SIN" in said
    assert "GPIO25 header pin 22 to LAT" in said
    assert "CE0" not in said
    # 320 mA over 256 LEDs; and 32 outputs of 20.04 mA
    assert "1.25 mA average in an LED, and 320 mA in all, limited by supply_max_ma" in said
    assert "a row switch: up to 641 mA" in said
    assert "level shifter" in said
    assert "refresh.hz = 5000 is not" in said


def test_a_missing_font_and_token_file_are_reported_together(config):
    config.write_text(toml({"fonts": {"fallback": ["nonesuch"]}, "http": {"token_file": "gone"}}))
    done = command("check", "--config", config)
    assert done.returncode == 1
    assert done.stderr.startswith("tlcmatrix: 2 faults")
    assert "nonesuch" in done.stderr
    assert "gone does not exist" in done.stderr


def test_a_locale_that_is_unknown_or_lacks_its_extra_is_a_fault(config, monkeypatch):
    config.write_text(toml({"clock": {"locale": "xx"}}))
    assert "clock.locale: There is no locale" in command("check", "--config", config).stderr
    config.write_text(toml({"clock": {"locale": "de"}}))
    assert command("check", "--config", config).returncode == 0
    monkeypatch.setitem(sys.modules, "babel", None)
    assert "languages" in command("check", "--config", config).stderr


def test_a_missing_mqtt_password_file_is_a_fault(config):
    mqtt = {"host": "127.0.0.1", "username": "sign", "password_file": "absent"}
    config.write_text(toml({"mqtt": mqtt}))
    done = command("check", "--config", config)
    assert done.returncode == 1
    assert "mqtt.password_file" in done.stderr


def test_a_free_bus_is_timed_with_the_panel_dark(tmp_path, config):
    devices = Devices(tmp_path)
    config.write_text(toml(devices.tables()))
    done = run_cli("check", "--config", config, "--loopback", env=devices.env)
    assert "timed on this bus" in done.stdout
    assert "Wire the last SOUT to MISO" in done.stderr
    writes = [dict(event[3]) for event in devices.events() if event[2] == "pins"]
    assert {levels[5] for levels in writes if 5 in levels} == {True}


def test_every_fault_of_the_host_comes_with_its_fix(tmp_path, config):
    devices = Devices(tmp_path)
    devices.spi.unlink()
    devices.gpiochip.write_text("pinctrl-bcm2711\n23 w1-gpio\n")
    config.write_text(toml(devices.tables() | {"chain": {"r_iref_ohms": 2520, "chips": 4096}}))
    done = run_cli("check", "--config", config, env=devices.env)
    assert done.returncode == 1
    for fix in ("do_spi", "spidev.bufsiz=", "GPIO23 (rows.pins[1]) is held by w1-gpio"):
        assert fix in done.stderr
    assert devices.events() == []


def test_a_running_daemon_is_no_fault_and_is_left_alone(tmp_path):
    devices, spy = Devices(tmp_path / "devices"), Devices(tmp_path / "spy")
    with Daemon(tmp_path, devices.env, **devices.tables()) as daemon:
        devices.gpiochip.write_text("pinctrl-bcm2711\n5 tlcmatrix\n22 tlcmatrix\n")
        plain = daemon.cli("check", env=spy.env)
        loopback = daemon.cli("check", "--loopback", env=spy.env)
    assert (plain.returncode, plain.stderr) == (0, "")
    assert "estimated on the simulator" in plain.stdout
    assert "systemctl stop" in loopback.stderr
    assert spy.events() == []


def wiring(chips, **tables):
    return Wiring.of(parse_settings(tables, Path()), chips)


class LongCable(SimBoard):
    """Loses a bit above 10 MHz."""

    def shift(self, data, speed_hz):
        if speed_hz > 10_000_000:
            data = bytes([data[0] ^ 1]) + data[1:]
        return super().shift(data, speed_hz)


@pytest.mark.parametrize("chip", ["TLC59281", "TLC59282"])
@pytest.mark.parametrize("latch", ["CE0", 25])
def test_loopback_counts_the_chips_that_are_really_there(chip, latch, capsys):
    meant = wiring(2, chain={"chip": chip}, bus={"latch": latch})
    board = SimBoard(meant._replace(chips=5))
    (fault,) = loopback_faults(SimBus(meant, board), meant)
    assert "has 80 bits, but the settings make it 32" in fault
    assert "chips: 5," in capsys.readouterr().out
    assert not board.lit_ns
    assert not board.faults


def test_loopback_finds_where_the_clock_fails():
    meant = wiring(2, rows={"driver": "shift", "register_bytes": 1})
    (fault,) = loopback_faults(SimBus(meant, LongCable(meant)), meant)
    assert "Use 10_000_000 or less" in fault
    slower = meant._replace(speed_hz=8_000_000)
    assert loopback_faults(SimBus(slower, LongCable(slower)), slower) == []


def test_loopback_notices_a_wire_from_mosi_to_miso():
    bare = wiring(0)
    with pytest.raises(UserError, match="MISO is wired to MOSI"):
        loopback_faults(SimBus(bare), wiring(2))


def test_pins_that_a_daemon_holds_are_no_fault_though_its_lock_is_on_a_device_that_has_gone(
    tmp_path, config
):
    devices = Devices(tmp_path)
    devices.gpiochip.write_text("pinctrl-bcm2711\n5 tlcmatrix\n22 tlcmatrix\n")
    config.write_text(toml(devices.tables()))
    done = run_cli("check", "--config", config, env=devices.env)
    assert (done.returncode, done.stderr) == (0, "")
    assert "A running tlcmatrix has the bus" in done.stdout
    assert devices.events() == []


@pytest.mark.parametrize("power", [{}, {"led_supply_v": 5}])
def test_it_warns_for_as_long_as_a_real_boards_heat_is_not_limited(tmp_path, config, power):
    devices = Devices(tmp_path)
    config.write_text(toml(devices.tables() | {"power": power}))
    done = run_cli("check", "--config", config, env=devices.env)
    assert done.returncode == 0
    assert ("Warnings\n  The chips' heat is not limited" in done.stdout) == (not power)


@pytest.mark.parametrize(
    ("number", "port", "pin"), [(3, 0, "14 header pin 8"), (4, 3, "4 header pin 7")]
)
def test_a_uart_is_listed_by_its_pin_and_its_stop_bits_count(
    tmp_path, monkeypatch, number, port, pin
):
    be_a_pi(number, tmp_path, monkeypatch)
    tables = {"bus": {"blank": "TXD", "uart": f"/dev/ttyAMA{port}"}, "panel": {"scan": 1}}
    settings = parse_settings(tables, Path())
    said = " ".join(" ".join([*pin_lines(settings, False), *current_lines(settings)]).split())
    assert f"GPIO{pin} TXD to BLANK of every chip, with 10 kΩ" in said
    assert "GPIO5" not in said
    assert "at most 18 mA average in an LED" in said  # nine tenths of 20.04 mA


def test_a_port_that_is_unfit_is_a_fault_and_no_pin_is_touched(tmp_path, config):
    devices = Devices(tmp_path)
    (port := tmp_path / "ttyS0").touch()
    config.write_text(toml(devices.tables(blank="TXD", uart=str(port))))
    done = run_cli("check", "--config", config, env=devices.env)
    assert (done.returncode, "is a mini UART" in done.stderr) == (1, True)
    assert devices.events() == []


def test_a_uart_that_is_fit_is_timed_with_the_panel_dark(tmp_path, config):
    devices = Devices(tmp_path)
    config.write_text(toml(devices.tables(blank="TXD")))
    done = run_cli("check", "--config", config, env=devices.env)
    assert (done.returncode, done.stderr) == (0, "")
    assert "timed on this bus" in done.stdout
    assert not any(devices.board(config).lit_ns.values())


def test_it_points_to_the_file_that_init_wrote_and_not_to_another_programs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(locate, "SYSTEM_SETTINGS", tmp_path / "absent")
    command("init", "--size", "16x8", "--r-iref", "2k52")
    assert "add --config config.toml" in command("map").stderr
    said = command("check").stdout
    assert ("add --config config.toml" in said, "No faults" in said) == (True, False)
    Path("config.toml").write_text("[blog]\ntitle = 1")
    assert command("check").stdout.endswith("No faults.\n")


def test_the_report_has_the_machine_the_costs_and_the_measured_rate_and_no_secret(tmp_path):
    devices = Devices(tmp_path / "devices")
    with Daemon(tmp_path, devices.env, http={"token": "sesame"}, **devices.tables()) as daemon:
        daemon.put("/v1/text", {"text": "Private", "color": "gray"})
        eventually(lambda: daemon.status()["loop"]["refresh_hz"])
        mqtt = {"host": "127.0.0.1", "username": "alice", "password": "hunter2"}
        daemon.config.write_text(toml(daemon.tables | {"mqtt": mqtt}))
        done = daemon.cli("check", "--report", env=devices.env)
    assert (done.returncode, done.stderr) == (0, "")
    assert re.fullmatch("```text\n[^`].*\n```\n", done.stdout, re.DOTALL)
    for fact in (platform.release(), "r_iref_ohms = 2520", "shift_ns ", "[mqtt]"):
        assert fact in done.stdout
    assert float(re.search(r"refresh_hz: (\S+)", done.stdout)[1]) > 0
    assert not re.search("sesame|alice|hunter2|Private", done.stdout)


def test_settings_that_do_not_load_are_part_of_the_report(config):
    config.write_text('[panel]\nwidht = 3\n[http]\ntokn = "sesame"')
    done = command("check", "--config", config, "--report")
    assert (done.returncode, done.stderr) == (1, "")
    assert re.search("kernel: .*panel.widht.*```\n$", done.stdout, re.DOTALL)
    assert "sesame" not in done.stdout


def test_the_report_has_the_boot_settings_that_bear_on_the_panel_and_no_others(tmp_path):
    pi = PiTree(tmp_path, 4)
    lines = ("#dtparam=i2c_arm=on", "dtparam=spi=on # mine", "decode_MPG2=0x1234", "[pi4]")
    pi.write("boot/firmware/config.txt", "\r\n".join([*lines, "core_freq=500"]))
    pi.write("proc/cmdline", "console=tty1 smsc95xx.macaddr=B8:27:EB:00:00:01 isolcpus=3\n")
    assert list(boot_lines(pi.root)) == [
        *("dtparam=spi=on", "[pi4]", "core_freq=500"),
        "kernel's command line: console=tty1 isolcpus=3",
    ]
    assert next(machine_lines(pi.root)).startswith("model: Raspberry Pi 4 Model B Rev 1.2")
