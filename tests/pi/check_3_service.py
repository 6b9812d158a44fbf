"""The service's life on a fresh system. Each test goes on from the one before."""

import json
from dataclasses import replace

from board import UART, Board
from emulator import Model
from pi import COMMAND, SETTINGS

MODEL = Model("fresh", mips=500)
BOARD = Board(hz=60)
SIGN = f"""{BOARD.settings()}
[http]
host = "0.0.0.0"
token_file = "token"
[flaschen_taschen]
[mqtt]
prefix = "sign"
[mdns]
interfaces = ["127.0.0.1"]
"""
DROP_IN = "/etc/systemd/system/tlcmatrix.service.d/test.conf"
# Two pixels: one white, one black.
PICTURE = b"P6\n2 1\n255\n\xff\xff\xff\0\0\0"


def shown(pi):
    return " ".join(layer["summary"] for layer in pi.status()["layers"])


def show_text(pi, text):
    pi.http("PUT", "/v1/text", json.dumps({"text": text}).encode())


def may_open(pi, device):
    """As root, so that only the unit's device policy can refuse."""
    join = "echo $$ >/sys/fs/cgroup/system.slice/tlcmatrix.service/cgroup.procs"
    output = pi.sh(f"{join} && : <{device}", works=None)
    assert not output or "Operation not permitted" in output
    return not output


def assert_udev_has_given_the_devices_their_groups(pi):
    modes = pi.sh("stat -c '%a %G' /dev/spidev0.0 /dev/gpiochip0")
    assert modes.splitlines() == ["660 spi", "660 gpio"]


def test_it_installs_and_starts_where_the_groups_do_not_exist(pi):
    pi.sh("getent group spi", works=False)
    pi.sh("systemd-run --unit broker /usr/sbin/mosquitto")
    pi.call("write", "/home/pi/sign.toml", SIGN)
    pi.as_owner(f"sudo {COMMAND} install --config sign.toml")
    pi.board = BOARD
    assert pi.unit("SubState") == "running"
    assert pi.sh(f"ps -o user:20= -p {pi.daemon_pid()}") == "tlcmatrix"
    groups = pi.sh(f"ps -o supgrp:80= -p {pi.daemon_pid()}").split(",")
    assert set(groups) == {"tlcmatrix", "spi", "gpio"}
    assert_udev_has_given_the_devices_their_groups(pi)


def test_the_unit_may_open_spi_and_gpio_and_no_other_device(pi):
    devices = ["/dev/spidev0.0", "/dev/gpiochip0", UART, "/dev/mmcblk0"]
    assert [may_open(pi, device) for device in devices] == [True, True, False, False]


def test_only_its_group_reads_the_token_and_the_others_are_told_how(pi):
    assert pi.sh("stat -c '%a %U %G' /etc/tlcmatrix/token") == "640 root tlcmatrix"
    assert "usermod -aG tlcmatrix nobody" in pi.sh("runuser -u nobody tlcmatrix status", False)
    old_login = "setpriv --reuid pi --regid pi --clear-groups tlcmatrix status"
    assert "newgrp tlcmatrix" in pi.sh(old_login, works=False)


def test_fonts_zones_udp_mqtt_and_mdns_work_in_the_sandbox(pi):
    assert "DejaVu" in pi.as_owner("tlcmatrix fonts")
    pi.as_owner("tlcmatrix clock --zone Asia/Tokyo --font DejaVuSans")
    pi.eventually(lambda: pi.sh("mosquitto_pub -t sign/set/text -m Radio") or "Radio" in shown(pi))
    assert "5928" in pi.as_owner("tlcmatrix discover --interface 127.0.0.1")
    pi.eventually(lambda: pi.call("udp", 1337, PICTURE.hex()) or pi.status()["stream"])
    pi.eventually(lambda: not pi.status()["stream"])


def test_an_image_is_decoded_in_a_process_that_is_confined_further(pi):
    def filters(pid):
        return int(pi.sh(f"grep Seccomp_filters /proc/{pid}/status").split()[1])

    pi.http("PUT", "/v1/frame", PICTURE)
    decoder = pi.sh("pgrep -n -u tlcmatrix -f 'daemon[.]decoder'")
    assert filters(decoder) == filters(pi.daemon_pid()) + 1
    assert "partly confined" not in pi.log()
    pi.call("sleep", 0.3)
    assert any(pulse.word for pulse in pi.watch(0.05).pulses)


def test_the_loop_alone_gets_its_priority(pi):
    show_text(pi, "Hello")
    pi.eventually(lambda: pi.status()["loop"]["real_time"])
    loop = pi.loop_pid()
    assert pi.call("read", f"/proc/{loop}/timerslack_ns").strip() in ("0", "1")
    assert pi.call("read", f"/proc/{loop}/stat").split()[18] == "-10"
    assert pi.sh(f"ps -o cls= -p {loop}") == "FF"
    assert pi.sh(f"ps -o cls= -p {pi.daemon_pid()}") == "TS"


def test_the_report_names_the_machine_and_holds_no_token(pi):
    report = pi.sh("tlcmatrix check --report")
    assert "Raspberry Pi 3 Model B" in report
    assert pi.sh("uname -r") in report
    assert pi.sh("cat /etc/tlcmatrix/token") not in report


def test_it_installs_again_from_a_private_home_and_keeps_settings_token_and_text(pi):
    before = pi.sh("cat /etc/tlcmatrix/*")
    pi.sh("cp -al /opt/tlcmatrix /home/pi/env")
    pi.sh("sed -i 1s,/opt/tlcmatrix,/home/pi/env, /home/pi/env/bin/tlcmatrix")
    pi.as_owner("sudo env/bin/tlcmatrix install")
    assert "/home/pi/env/bin/python" in pi.sh(f"ps -ww -o args= -p {pi.daemon_pid()}")
    assert pi.sh("cat /etc/tlcmatrix/*") == before
    assert "Hello" in shown(pi)


def test_it_reloads_good_settings(pi):
    pid = pi.daemon_pid()
    pi.call("write", SETTINGS, SIGN.replace("width = 32", "width = 48"))
    pi.sh("systemctl reload tlcmatrix")
    assert (pi.status()["panel"]["width"], pi.daemon_pid()) == (48, pid)
    assert "Hello" in shown(pi)
    assert not pi.log("warning")


def test_it_fails_a_reload_of_bad_settings_and_runs_on(pi):
    pid = pi.daemon_pid()
    for bad, cause in [
        (SIGN.replace("width", "widht"), "panel.widht"),
        (SIGN.replace("[http]", "[http]\nport = 1883"), "port 1883"),
        (SIGN.replace("blank = 5", 'blank = "TXD"\nuart = "/dev/ttyS1"'), "mini UART"),
        (SIGN.replace("blank = 5", 'blank = "TXD"'), "sudo tlcmatrix install"),
    ]:
        pi.call("write", SETTINGS, bad)
        pi.sh("systemctl reload tlcmatrix", works=False)
        assert cause in pi.log("err")
        assert (pi.status()["panel"]["width"], pi.daemon_pid()) == (48, pid)
        assert "Hello" in shown(pi)
    assert "Reloaded" in pi.log()
    assert "Reloaded" not in pi.log("err")


def test_install_gives_it_the_uart_and_no_other_port(pi):
    pi.call("write", SETTINGS, SIGN.replace("blank = 5", 'blank = "TXD"'))
    pi.as_owner(f"sudo {COMMAND} install")
    pi.board = replace(BOARD, blank="TXD")
    assert [may_open(pi, device) for device in (UART, "/dev/ttyS1")] == [True, False]
    assert pi.watch(0.05).pulses


def test_it_returns_with_its_text_after_a_kill(pi):
    pi.call("write", SETTINGS, SIGN)
    pi.board, pid = BOARD, pi.daemon_pid()
    pi.sh(f"kill -KILL {pid}")
    pi.wait_for_another_daemon(pid)
    assert "Hello" in shown(pi)


def test_it_starts_at_boot_with_the_text_from_before_a_power_cut(pi):
    pi.call("write", DROP_IN, "[Service]\nWatchdogSec=8\n")
    pi.sh("sync")
    show_text(pi, "Saved")
    pi.eventually(lambda: "Saved" in pi.call("read", "/var/lib/tlcmatrix/state.json"))
    pi.call("sleep", 1)
    pi.cut_power_and_boot(replace(MODEL, keeps_levels=False))
    pi.eventually(pi.is_healthy)
    assert (pi.unit("NRestarts"), "Saved" in shown(pi)) == ("0", True)
    assert_udev_has_given_the_devices_their_groups(pi)
    assert pi.watch(0.05).pulses


def test_the_watchdog_is_fed_while_the_loop_runs(pi):
    pid = pi.daemon_pid()
    pi.call("sleep", 12)
    assert pi.daemon_pid() == pid


def test_it_outlasts_a_failing_spi_and_the_watchdog(pi):
    pid = pi.daemon_pid()
    pi.set_spi_bound(False)
    pi.eventually(lambda: "/dev/spidev0.0" in pi.unit("StatusText") and not pi.is_healthy())
    pi.eventually(lambda: int(pi.unit("NRestarts")) >= 2)
    assert "Watchdog timeout" in pi.sh("journalctl -b -u tlcmatrix")
    assert pi.unit("StartLimitIntervalUSec") == "0"
    pi.set_spi_bound(True)
    pi.wait_for_another_daemon(pid)
    assert "Saved" in shown(pi)


def test_it_stops_cleanly(pi):
    errors = pi.log("err")
    pi.sh("systemctl stop tlcmatrix")
    assert (pi.unit("Result"), pi.unit("ActiveState")) == ("success", "inactive")
    assert pi.log("err") == errors
    pi.sh("pgrep -u tlcmatrix", works=False)


def test_blank_says_that_the_pull_up_holds_a_pin_which_the_kernel_lets_go(pi):
    said = pi.sh("tlcmatrix blank")
    assert pi.call("pin", BOARD.blank).startswith("gpio_in")
    assert "pull-up" in said


def test_it_uninstalls_twice_and_keeps_the_settings(pi):
    pi.sh("systemctl start tlcmatrix")
    for _ in range(2):
        pi.as_owner(f"sudo {COMMAND} uninstall")
    assert pi.unit("LoadState") == "not-found"
    assert pi.call("read", SETTINGS) == SIGN
    pi.sh("pgrep -u tlcmatrix", works=False)
