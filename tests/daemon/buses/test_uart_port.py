import os

import pytest
from made_files.pi_trees import PiTree

from tlcmatrix.config.errors import UserError
from tlcmatrix.config.tables.pi_model import header_uarts, model_name
from tlcmatrix.daemon.buses.uart_port import check_port, port_faults

PORT = "/dev/ttyAMA0"
WANTS = "etc/systemd/system/getty.target.wants"


@pytest.fixture
def pi(tmp_path):
    return PiTree(tmp_path)


def refusal(pi, port=PORT):
    with pytest.raises(UserError) as caught:
        check_port(port, pi.root)
    return str(caught.value)


def test_a_free_pl011_passes_beside_a_console_and_logins_on_other_ports(pi):
    pi.port("ttyAMA10", "107d001000")
    pi.write("sys/class/tty/console/active", "ttyAMA10 tty1\n")
    pi.link("run/systemd/units/invocation:serial-getty@ttyAMA10.service", "0123")
    pi.link(f"{WANTS}/getty@tty1.service", "/lib/systemd/system/getty@.service")
    assert port_faults(PORT, pi.root) == []


@pytest.mark.parametrize("port", ["/dev/ttyS0", "/dev/serial0"])
def test_a_mini_uart_is_refused_by_any_name_and_this_models_pl011_is_offered(tmp_path, port):
    pi = PiTree(tmp_path, 4)
    pi.port("ttyS0", "fe215040")
    pi.link("dev/serial0", "ttyS0")
    said = refusal(pi, port)
    for words in ("mini UART", "GPIO4", '"/dev/ttyAMA3"', "dtoverlay=uart3 "):
        assert words in said


def test_a_console_is_refused(pi):
    pi.write("sys/class/tty/console/active", "ttyAMA0 tty1\n")
    assert "do_serial_cons 1" in refusal(pi)


@pytest.mark.parametrize("name", ["ttyAMA0", "serial0"])
@pytest.mark.parametrize("sign", ["run/systemd/units/invocation:", f"{WANTS}/"])
def test_a_getty_that_runs_or_is_about_to_is_refused(pi, sign, name):
    pi.link("dev/serial0", "ttyAMA0")
    pi.link(f"{sign}serial-getty@{name}.service", "anything")
    assert f"systemctl mask --now serial-getty@{name}.service" in refusal(pi)


def test_masking_a_getty_mends_it(pi):
    pi.link(f"{WANTS}/serial-getty@ttyAMA0.service", "anything")
    pi.link("etc/systemd/system/serial-getty@ttyAMA0.service", os.devnull)
    assert port_faults(PORT, pi.root) == []


@pytest.mark.parametrize("driver", ["hciattach", "serdev", "serdev of a mainline kernel"])
def test_the_port_that_bluetooth_has_is_refused_and_the_others_are_not(tmp_path, driver):
    pi = PiTree(tmp_path, 4)
    pi.port("ttyAMA3", "fe201600")
    if "mainline" in driver:
        pi.link("sys/class/bluetooth/hci0", "../../devices/soc/fe201000.serial/serial0/hci0")
    else:
        pi.tree("aliases/serial1", "/soc/serial@7e201000")
    if "serdev" in driver:
        (pi.root / "dev/ttyAMA0").unlink()
    assert "wired to Bluetooth" in refusal(pi)
    assert port_faults("/dev/ttyAMA3", pi.root) == []


@pytest.mark.parametrize(
    ("number", "port", "fix"),
    [
        (4, "/dev/ttyAMA3", "Add dtoverlay=uart3 to"),
        (5, "/dev/ttyAMA2", "Add dtoverlay=uart2-pi5 to"),
        (3, "/dev/ttyAMA3", "usual port on this machine is /dev/ttyAMA0"),
    ],
)
def test_a_missing_port_comes_with_this_models_boot_setting(tmp_path, number, port, fix):
    assert fix in refusal(PiTree(tmp_path, number), port)


def test_a_port_that_may_not_be_opened_names_its_group(pi, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    assert "usermod -aG dialout" in refusal(pi)


def test_a_machine_that_is_no_pi_has_no_model_and_is_offered_the_first_port(tmp_path):
    assert model_name(tmp_path) is None
    assert [(uart.port, uart.txd_pin) for uart in header_uarts(tmp_path)] == [(PORT, 14)]
