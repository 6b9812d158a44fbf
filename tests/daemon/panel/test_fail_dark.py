"""Whatever fails, the panel ends dark, and the picture comes back if it can."""

import errno
import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress

import numpy as np
import pytest
from daemons import COMMAND, Daemon, eventually, png, run_cli
from devices import Devices

from tlcmatrix.config.errors import Busy
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.buses.lock import lock_bus
from tlcmatrix.daemon.buses.wiring import Wiring
from tlcmatrix.daemon.loop.link import DaemonEnd, framed
from tlcmatrix.daemon.loop.program import empty_program
from tlcmatrix.daemon.panel.spi_player import SpiPlayer
from tlcmatrix.daemon.simulator.sim_board import BoardFault

HARMFUL = set(BoardFault) - {BoardFault.STUCK_ROW}


@pytest.fixture
def devices(tmp_path):
    return Devices(tmp_path / "dev")


@pytest.fixture
def lit(tmp_path, devices):
    """A daemon whose rows are lit for nearly all of the time."""
    with Daemon(tmp_path, devices.env, refresh={"hz": 20}, **devices.tables()) as daemon:
        daemon.put("/v1/frame", png(np.full((8, 32), 255)))
        eventually(lambda: devices.board(daemon.config).lit_ns)
        yield daemon
    assert not HARMFUL & set(devices.board(daemon.config).faults)


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return bool(state.strip()) and not state.strip().startswith(b"Z")


def stop_while_lit(daemon, devices):
    loop = daemon.loop_pid()

    def caught():
        os.kill(loop, signal.SIGCONT)
        time.sleep(0.01)
        os.kill(loop, signal.SIGSTOP)
        writes = [event for event in devices.events() if event[1] == loop and event[2] == "pins"]
        return [5, False] in writes[-1][3]

    eventually(caught)
    return loop


def assert_it_lights_again(daemon, devices, old_loop):
    eventually(lambda: daemon.loop_pid() not in (None, old_loop))
    since_ns = time.monotonic_ns()
    eventually(lambda: len(devices.board(daemon.config, since_ns).lit_ns) == 8)
    eventually(lambda: daemon.http.get("/healthz").status_code == 200)
    assert daemon.status()["loop"]["restarts"] >= 1


@pytest.mark.parametrize("is_killed", [True, False], ids=["killed", "stopped"])
def test_the_daemon_itself_blanks_a_row_that_its_loop_left_lit(lit, devices, is_killed):
    loop = stop_while_lit(lit, devices)
    if is_killed:
        os.kill(loop, signal.SIGKILL)
    assert_it_lights_again(lit, devices, loop)
    _, pid, kind, levels = next(event for event in devices.events() if event[1] != loop)
    # BLANK alone, by the handle that the loop lent: claiming the pins anew would take longer.
    assert (pid, kind, levels) == (lit.process.pid, "pins", [[5, True]])
    assert not is_running(loop)


def test_a_loop_that_throws_blanks_and_is_started_again(lit, devices):
    loop = lit.loop_pid()
    devices.raise_once()
    assert_it_lights_again(lit, devices, loop)
    writes = [event[3] for event in devices.events() if event[1] == loop and event[2] == "pins"]
    assert [5, True] in writes[-1]
    assert "ZeroDivisionError" in lit.log


def test_the_loop_blanks_and_exits_when_the_daemon_is_killed(lit, devices):
    loop = lit.loop_pid()
    lit.process.kill()
    eventually(lambda: not is_running(loop))
    board = devices.board(lit.config)
    assert (board.is_lit, board.latched) == (False, 0)


def test_the_daemon_latches_zeros_after_a_loop_that_was_killed(lit, devices):
    loop = stop_while_lit(lit, devices)
    os.kill(loop, signal.SIGKILL)
    assert_it_lights_again(lit, devices, loop)
    kinds = {event[2] for event in devices.events() if event[1] == lit.process.pid}
    assert kinds == {"pins", "spi"}


def test_the_loop_outlives_a_kill_of_the_daemons_whole_group_and_blanks(tmp_path, devices):
    own_group = tmp_path / "in-own-group"
    own_group.write_text(f'#!/bin/sh\nexec setsid "{COMMAND}" "$@"\n')
    own_group.chmod(0o755)
    with Daemon(tmp_path, devices.env, own_group, refresh={"hz": 20}, **devices.tables()) as daemon:
        daemon.put("/v1/frame", png(np.full((8, 32), 255)))
        eventually(lambda: devices.board(daemon.config).lit_ns)
        loop = daemon.loop_pid()
        os.killpg(daemon.process.pid, signal.SIGKILL)
        eventually(lambda: not is_running(loop))
    board = devices.board(daemon.config)
    assert (board.is_lit, board.latched) == (False, 0)


def test_the_bus_stays_locked_until_the_loop_of_a_killed_daemon_has_gone(lit, devices):
    def is_hung():
        count = len(devices.events())
        time.sleep(0.5)
        return len(devices.events()) == count

    lit.put("/v1/frame", png(np.arange(256).reshape(8, 32)))
    # Only greys make the transfers that can hang.
    eventually(lambda: any(event[2] == "spi" and event[-1] for event in devices.events()))
    loop = lit.loop_pid()
    lit.process.send_signal(signal.SIGSTOP)
    (devices.folder / "spi-hangs").touch()
    eventually(is_hung)
    lit.process.kill()
    lit.process.wait()
    try:
        with pytest.raises(Busy), lock_bus(devices.wiring(lit.config)):
            pass
    finally:
        os.kill(loop, signal.SIGKILL)


def test_sigterm_ends_dark_with_status_0(lit, devices):
    loop = lit.loop_pid()
    lit.process.terminate()
    assert lit.process.wait(20) == 0
    assert not is_running(loop)
    board = devices.board(lit.config)
    assert (board.is_lit, board.latched) == (False, 0)


def test_a_failing_spi_is_dark_unhealthy_logged_once_and_mends_itself(lit, devices):
    loop = lit.loop_pid()
    devices.fail_spi()
    eventually(lambda: lit.http.get("/healthz").status_code == 503)
    since_ns = time.monotonic_ns()
    eventually(lambda: lit.status()["loop"]["restarts"] >= 3)
    assert not devices.board(lit.config, since_ns).lit_ns
    assert "Input/output error" in lit.status()["problems"][0]
    assert lit.log.count("SPI fails") == 1
    devices.fail_spi(False)
    assert_it_lights_again(lit, devices, loop)


def test_a_failing_spi_is_noticed_on_a_dark_panel(lit, devices):
    lit.http.delete("/v1/frame")
    eventually(lambda: lit.status()["loop"]["state"] == "resting")
    devices.fail_spi()
    eventually(lambda: lit.http.get("/healthz").status_code == 503)


def test_a_second_daemon_on_the_bus_exits_and_touches_no_pin(tmp_path, lit, devices):
    ours = {lit.loop_pid(), lit.process.pid}
    second = Daemon(tmp_path / "second", **devices.tables())
    done = run_cli("run", "--config", second.config, env=devices.env)
    assert done.returncode == 1
    assert f"Another tlcmatrix is driving {devices.spi}" in done.stderr
    assert {event[1] for event in devices.events()} <= ours | {lit.loop_pid()}


def daemons_writes(daemon, devices):
    return [event[3] for event in devices.events() if event[1] == daemon.process.pid]


def test_a_hung_transfer_is_blanked_by_the_daemon_while_the_loop_still_holds_the_pins(lit, devices):
    lit.put("/v1/frame", png(np.arange(256).reshape(8, 32)))
    (devices.folder / "spi-hangs").touch()
    # A claim of the pins would write the rows too.
    eventually(lambda: [[5, True]] in daemons_writes(lit, devices))
    eventually(lambda: not devices.board(lit.config).is_lit)


def test_a_loop_that_is_only_late_is_blanked_and_goes_on_and_the_status_counts_the_light(
    lit, devices
):
    def was_only_late():
        loop, before = stop_while_lit(lit, devices), len(daemons_writes(lit, devices))
        eventually(lambda: len(daemons_writes(lit, devices)) > before)
        # On a busy machine this test itself can be so late that the loop is taken for dead.
        with suppress(ProcessLookupError):
            os.kill(loop, signal.SIGCONT)
        time.sleep(0.5)
        eventually(lambda: lit.status()["loop"]["state"] == "refreshing")
        return lit.loop_pid() == loop and lit.status()["loop"]["stall_light_added_s"] > 0.02

    eventually(was_only_late, 60)
    added = re.search(r"(?m)^\w+light_added_seconds_total (.*)", lit.http.get("/metrics").text)
    assert float(added[1]) > 0.02


def test_a_stall_lowers_the_limit_of_a_still_picture(tmp_path, devices):
    tables = devices.tables() | {"power": {"led_max_ma": 1.5}}
    with Daemon(tmp_path, devices.env, refresh={"hz": 20}, **tables) as daemon:
        daemon.put("/v1/frame", png(np.full((8, 32), 255)))

        def has_made_room():
            loop = stop_while_lit(daemon, devices)
            time.sleep(0.03)
            with suppress(ProcessLookupError):
                os.kill(loop, signal.SIGCONT)
            return daemon.status()["brightness"]["average_ma"] < 1.4

        eventually(has_made_room)
        assert daemon.status()["brightness"]["limited_by"] == "led_max_ma"


def test_a_device_that_is_unbound_is_named_and_is_locked_again_when_it_is_back(lit, devices):
    loop = lit.loop_pid()
    devices.fail_spi(error=errno.ESHUTDOWN)
    eventually(lambda: f"{devices.spi} has gone" in lit.log)
    devices.spi.with_name("new").touch()
    devices.spi.with_name("new").replace(devices.spi)
    devices.fail_spi(False)
    assert_it_lights_again(lit, devices, loop)
    with pytest.raises(Busy), lock_bus(devices.wiring(lit.config)):
        pass


def test_the_loop_promises_its_next_heartbeat_within_70_ms_and_one_refresh(tmp_path, devices):
    wiring = Wiring.of(parse_settings(devices.tables(), tmp_path), chips=2)
    player = SpiPlayer(wiring)
    ours, theirs = socket.socketpair()
    arguments = map(json.dumps, (theirs.fileno(), *player.arguments()))
    command = [sys.executable, "-m", player.module, *arguments]
    with subprocess.Popen(command, env=os.environ | devices.env, pass_fds=[theirs.fileno()]), ours:
        theirs.close()
        link = DaemonEnd(ours)
        link.next_report(20)
        ours.sendall(framed(empty_program(wiring, [0.1])))
        while not (refresh_hz := link.next_report(20).refresh_hz):
            pass
        link.return_pins()
        assert 0.045 < link._beat_s < 0.07 + 2 / min(refresh_hz, 50)


def test_behind_an_inverter_every_way_of_darkening_lowers_the_pin(tmp_path, devices):
    tables = devices.tables(blank=17, blank_inverted=True)
    with Daemon(tmp_path, devices.env, refresh={"hz": 20}, **tables) as daemon:
        daemon.put("/v1/frame", png(np.arange(256).reshape(8, 32)))
        (devices.folder / "spi-hangs").touch()
        eventually(lambda: [[17, False]] in daemons_writes(daemon, devices))
        (devices.folder / "spi-hangs").unlink()
    assert daemon.cli("blank", env=devices.env).returncode == 0
    by_process = {event[1]: event[3] for event in reversed(devices.events()) if event[2] == "pins"}
    assert all(first[0] == [17, False] for first in by_process.values())
    board = devices.board(daemon.config)
    assert (board.is_blanked, board.latched) == (True, 0)
    assert not HARMFUL & set(board.faults)
