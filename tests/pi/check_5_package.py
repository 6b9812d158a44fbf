"""The Debian package, on 64 and on 32 bits. Each test goes on from the one before."""

import re
import shlex
from pathlib import Path

import pytest
from board import Board
from emulator import Model
from pi import COMMAND, SETTINGS, UNIT_FILE

BOARD = Board()
GUIDE = Path(__file__).parents[2] / "docs" / "guide.md"
INSTALLING, DESCRIBING, MAPPING, STARTING, SHOWING = re.findall(
    r"(?s)```sh\n(.*?)```", GUIDE.read_text("utf-8")
)
# What the owner of BOARD types. An empty answer takes the default.
INIT_ANSWERS = ["", "", "2k52", "32x8", *[""] * 9, "y"]
MAP_ANSWERS = ["n", "29 7", "2 3", "y", "y"]
# Two pixels: one white, one black.
PICTURE = b"P6\n2 1\n255\n\xff\xff\xff\0\0\0"


@pytest.fixture(scope="module", params=["arm64", "armhf"])
def model(request):
    return Model("with apt", mips=1000, package_architecture=request.param)


def in_checkout(lines, answers=()):
    """Make a command that runs these lines as the Pi's owner."""
    # Only Raspberry Pi OS has raspi-config, and the emulated Pi's SPI is on already.
    lines = re.sub(r"(?m)^sudo raspi-config .*", "", lines)
    typed = shlex.quote("".join(f"{answer}\n" for answer in answers))
    script = f"set -e; cd tlcmatrix; printf %s {typed} | {{ {lines}\n}}"
    return f"runuser --login pi --command {shlex.quote(script)}"


def shown(pi):
    return pi.status()["showing"]


def assert_runs_the_package_and_is_lit(pi):
    assert "/usr/bin/tlcmatrix run" in pi.sh(f"ps -ww -o args= -p {pi.daemon_pid()}")
    chips = pi.watch(0.1)
    assert chips.faults == {}
    assert any(pulse.word for pulse in chips.pulses)


def test_installing_needs_no_compiler_or_pip_and_touches_no_pin(pi, model):
    assert pi.sh("dpkg --print-architecture") == model.package_architecture
    pi.sh("command -v gcc || command -v pip || command -v tlcmatrix", works=False)
    pi.board = BOARD
    chips = pi.watch_command(in_checkout(INSTALLING))
    assert [event for event in chips.events if event.kind in ("pin", "shift")] == []
    assert (pi.unit("ActiveState"), pi.unit("UnitFileState")) == ("inactive", "disabled")
    assert {"spi", "gpio"} <= set(pi.sh("id -nG tlcmatrix").split())


def test_the_guide_leads_to_a_message(pi):
    # Raspberry Pi OS gives its first user the devices.
    pi.sh("usermod -aG spi,gpio pi && udevadm control --reload && udevadm trigger --settle")
    assert "No faults." in pi.sh(in_checkout(DESCRIBING, INIT_ANSWERS))
    pi.sh(in_checkout(MAPPING, MAP_ANSWERS))
    printed = pi.sh(in_checkout(STARTING))
    assert "#login=" in printed
    assert pi.sh("cat /etc/tlcmatrix/config.token") not in printed + pi.log()
    pi.sh(in_checkout(SHOWING))
    assert "Dinner is ready" in shown(pi)
    assert_runs_the_package_and_is_lit(pi)


def test_an_image_mqtt_and_mdns_work_on_debians_libraries(pi):
    pi.http("PUT", "/v1/frame", PICTURE)
    assert shown(pi) == "image"

    pi.sh("systemd-run --unit broker /usr/sbin/mosquitto")
    pi.as_owner("sudo tlcmatrix config mqtt.prefix sign")
    pi.eventually(lambda: pi.sh("mosquitto_pub -t sign/set/text -m Radio") or "Radio" in shown(pi))

    pi.as_owner("sudo tlcmatrix config mdns.interfaces 127.0.0.1")
    pi.eventually(lambda: "5928" in pi.as_owner("tlcmatrix discover --interface 127.0.0.1", None))
    assert pi.status()["problems"] == []


def test_an_upgrade_keeps_the_settings_the_token_and_the_text(pi):
    before = pi.sh("cat /etc/tlcmatrix/*")
    pid = pi.daemon_pid()
    pi.sh(in_checkout("python3 debian/build.py /tmp 99 && sudo apt install -y /tmp/tlc*_99_*.deb"))
    assert pi.sh("dpkg-query -W -f '${Version}' tlcmatrix") == "99"
    assert pi.daemon_pid() not in (pid, 0)
    assert pi.sh("cat /etc/tlcmatrix/*") == before
    assert "Radio" in shown(pi)
    assert_runs_the_package_and_is_lit(pi)


def test_removing_it_ends_dark_and_keeps_the_settings_and_the_state(pi):
    pi.as_owner("sudo apt remove -y tlcmatrix")
    pi.sh("pgrep -u tlcmatrix", works=False)
    assert pi.call("pin", BOARD.blank) == BOARD.dark_pin
    assert pi.unit("LoadState") == "not-found"
    assert "r_iref_ohms" in pi.call("read", SETTINGS)
    assert "Radio" in pi.call("read", "/var/lib/tlcmatrix/state.json")


def test_it_takes_over_from_a_service_that_pip_installed(pi):
    pi.as_owner(f"sudo {COMMAND} install")
    assert COMMAND in pi.sh(f"ps -ww -o args= -p {pi.daemon_pid()}")
    before = pi.sh("cat /etc/tlcmatrix/*")
    pi.sh(in_checkout("sudo apt install -y ./tlcmatrix_*.deb"))
    assert pi.call("read", UNIT_FILE) is None
    assert pi.as_owner("command -v tlcmatrix") == "/usr/bin/tlcmatrix"
    assert pi.unit("UnitFileState") == "enabled"
    assert pi.sh("cat /etc/tlcmatrix/*") == before
    assert "Radio" in shown(pi)
    assert_runs_the_package_and_is_lit(pi)


def test_purging_it_leaves_no_settings_or_state(pi):
    pi.as_owner("sudo apt purge -y tlcmatrix")
    pi.sh("pgrep -u tlcmatrix", works=False)
    pi.sh("test -e /etc/tlcmatrix || test -e /var/lib/tlcmatrix", works=False)
