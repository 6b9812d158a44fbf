"""One core of 125 million instructions a second, which is about the first Pi Zero's."""

import pytest
from board import Board
from emulator import ZERO

MODEL = ZERO
GPIO, UART = Board(), Board(blank="TXD")
EACH_BLANK = pytest.mark.parametrize("board", [UART, GPIO], ids=str)


@EACH_BLANK
def test_greys_leave_the_machine_usable(pi, board, figure):
    pi.drive(board)
    pi.http("DELETE", "/v1/frame")
    pi.sh("tlcmatrix status")
    dark_s = figure("status beside a dark panel, s", pi.time_s("tlcmatrix status"))
    pi.show(board.greys)
    pi.call("sleep", 2)
    share = figure("the loop's share of the core", pi.call("core_share", pi.loop_pid(), 2))
    refresh_hz = figure("refreshes a second", pi.status()["loop"]["refresh_hz"])
    greys_s = figure("status beside greys, s", pi.time_s("tlcmatrix status"))
    assert share <= 0.7
    assert board.has_uart or refresh_hz > 50
    # With 30 % of the core, and a little of that for the daemon.
    assert greys_s <= 3.6 * dark_s
    assert pi.watch(0.2).faults == {}


def test_a_busy_machine_raises_no_false_alarm(pi):
    pi.drive(GPIO, GPIO.greys)
    pi.sh("for each in 1 2 3; do timeout 8 sha256sum /dev/zero & done; wait")
    pi.http("GET", "/v1/fonts")
    assert pi.status()["loop"]["restarts"] == 0
    assert not pi.log("err")


def test_the_first_kill_of_the_loop_is_met_as_quickly_as_the_next(pi, figure):
    pi.drive(GPIO, GPIO.white)
    assert pi.status()["loop"]["restarts"] == 0
    lit_s = []
    for name in ("first", "second"):
        chips = pi.signal_while_lit("SIGKILL", [pi.loop_pid()], 0.5)
        lit_s.append(figure(f"seconds lit after the {name} kill", chips.lit_after_signal_s()))
        pi.eventually(pi.is_healthy)
    assert 0 < lit_s[0] < min(0.1, 1.5 * lit_s[1] + 0.005)


def test_it_stops_in_a_third_of_its_time_out(pi, figure):
    pi.drive(GPIO, GPIO.greys)
    pi.call("sleep", 2)
    asked_s = pi.call("sleep", 0)
    figure("stop with `tlcmatrix blank`, s", pi.time_s("systemctl stop tlcmatrix"))
    stopped_s = int(pi.unit("ExecMainExitTimestampMonotonic")) / 1e6 - asked_s
    # The time-out starts afresh for `tlcmatrix blank`.
    blanked_s = int(pi.unit("InactiveEnterTimestampMonotonic")) / 1e6 - asked_s - stopped_s
    assert (pi.unit("Result"), pi.unit("TimeoutStopUSec")) == ("success", "15s")
    assert 0 < figure("until the daemon has ended, s", stopped_s) < 5
    assert 0 < blanked_s < 5


def test_the_saved_picture_is_lit_within_20_s_of_a_start(pi, figure):
    pi.drive(GPIO, GPIO.white)
    pi.sh("systemctl stop tlcmatrix")
    light_s, ready_s = pi.call("time_to_light", "systemctl start tlcmatrix", GPIO.blank)
    figure("start until it answers, s", ready_s)
    assert figure("start until first light, s", light_s) < 20
