"""BLANK after each kind of kill, and a device that goes away."""

import pytest
from board import TXD_PIN, Board
from emulator import QUICK
from pi import SETTINGS

MODEL = QUICK
GPIO = Board()
UART = Board(blank="TXD")
INVERTED = Board(blank=17, blank_inverted=True)
EACH_POLARITY = pytest.mark.parametrize(
    "board", [pytest.param(GPIO, marks=pytest.mark.ci), INVERTED], ids=str
)


def wait_for_another_loop(pi, restarts):
    pi.eventually(lambda: pi.is_healthy() and pi.status()["loop"]["restarts"] > restarts)
    pi.call("sleep", 0.3)
    assert pi.watch(0.05).pulses


@EACH_POLARITY
@pytest.mark.parametrize(
    ("name", "limit_s"), [("SIGKILL", 0.03), ("SIGSTOP", 0.1), ("SIGTERM", 0.01)]
)
def test_blank_rises_soon_after_a_signal_to_the_loop_and_the_picture_returns(
    pi, board, name, limit_s, figure
):
    pi.drive(board, board.white)
    # Its patience with the loop may follow what it has seen of this machine.
    pi.call("sleep", 1)
    restarts = pi.status()["loop"]["restarts"]
    chips = pi.signal_while_lit(name, [pi.loop_pid()], 0.5)
    wait_for_another_loop(pi, restarts)
    assert chips.faults == {}
    assert 0 < figure("seconds lit", chips.lit_after_signal_s()) <= limit_s


@pytest.mark.parametrize("board", [GPIO, INVERTED], ids=str)
def test_the_loop_blanks_and_ends_when_the_daemon_is_killed(pi, board, figure):
    pi.drive(board, board.white)
    daemon, loop = pi.daemon_pid(), pi.loop_pid()
    chips = pi.signal_while_lit("SIGKILL", [daemon], 1)
    assert (chips.faults, chips.word) == ({}, 0)
    assert figure("longest pulse, s", max(pulse.lit_s for pulse in chips.pulses)) < 0.01
    assert pi.call("pin", board.blank) == board.dark_pin
    pi.sh(f"kill -0 {loop}", works=False)
    pi.wait_for_another_daemon(daemon)


@EACH_POLARITY
def test_the_unit_raises_blank_when_both_are_killed_and_the_settings_are_broken(pi, board, figure):
    pi.drive(board, board.white)
    pi.call("write", SETTINGS, "[bus")
    chips = pi.signal_while_lit("SIGKILL", [pi.daemon_pid(), pi.loop_pid()], 2)
    assert (chips.faults, chips.word) == ({}, 0)
    assert 0 < figure("seconds lit", chips.lit_after_signal_s()) < 1.5
    assert pi.call("pin", board.blank) == board.dark_pin
    pi.eventually(lambda: "line 1" in pi.log("err"))
    pi.sh("systemctl stop tlcmatrix")


@pytest.mark.parametrize("name", ["SIGSTOP", "SIGKILL"])
def test_with_a_uart_nothing_is_lit_1_ms_after_a_signal_to_every_process(pi, name):
    pi.drive(UART, UART.white)
    daemon = pi.daemon_pid()
    pids = [int(pid) for pid in pi.sh("pgrep -u tlcmatrix").split()]
    chips = pi.signal_while_lit(name, pids, 1.5)
    pi.sh("systemctl kill --signal KILL tlcmatrix", works=None)
    assert chips.faults == {}
    assert 0 < max(pulse.lit_s for pulse in chips.pulses) < 0.001
    writes_s = [event.time_s for event in chips.events if event.kind == "send"]
    assert writes_s[-1] < chips.signalled_s + 0.001
    assert pi.call("pin", TXD_PIN).startswith("alt0")
    pi.wait_for_another_daemon(daemon)


def test_spi_that_goes_away_is_dark_and_named_in_the_log(pi):
    pi.drive(GPIO, GPIO.white)
    earlier = pi.log("err")
    pi.set_spi_bound(False)
    try:
        pi.eventually(lambda: not pi.is_healthy())
        assert pi.call("pin", GPIO.blank) == "gpio_out hi"
        first_line = pi.log("err").removeprefix(earlier).strip().splitlines()[0]
        assert "/dev/spidev0.0" in first_line
    finally:
        pi.set_spi_bound(True)
    pi.eventually(pi.is_healthy)


def test_spi_that_comes_back_is_locked_again(pi):
    pi.drive(GPIO, GPIO.white)
    daemon, restarts = pi.daemon_pid(), pi.status()["loop"]["restarts"]
    pi.set_spi_bound(False)
    pi.set_spi_bound(True)
    wait_for_another_loop(pi, restarts)
    assert pi.daemon_pid() == daemon
    pi.http("DELETE", "/v1/frame")
    assert "Another tlcmatrix" in pi.sh("tlcmatrix blank", works=False)
    assert "No faults." in pi.sh("tlcmatrix check")
