"""The daemon with BLANK on a UART, whose stand-in is a pseudo-terminal."""

import os
import signal
import termios
import time

import numpy as np
import pytest
from daemons import Daemon, eventually, png, run_cli
from devices import Devices

from tlcmatrix.daemon.panel.sim_light import duty_of

PICTURE = (np.random.default_rng(0).random((8, 32)) < 0.4) * 255


@pytest.fixture
def devices(tmp_path):
    return Devices(tmp_path / "dev")


def rows_lit(daemon, devices, rows=8):
    since_ns = time.monotonic_ns()
    eventually(lambda: len(devices.board(daemon.config, since_ns).lit_ns) == rows)
    return devices.board(daemon.config, since_ns)


@pytest.mark.parametrize("latch", ["CE0", 25])
def test_the_picture_lights_through_a_port_that_is_raw_and_ours_alone(tmp_path, devices, latch):
    with Daemon(tmp_path, devices.env, **devices.tables(blank="TXD", latch=latch)) as daemon:
        kinds = [event[2] for event in devices.events()]
        assert kinds.index("spi") < kinds.index("exclusive") < kinds.index("uart")
        assert {event[3] for event in devices.events() if event[2] == "uart"} == {""}
        daemon.put("/v1/frame", png(PICTURE))
        board = rows_lit(daemon, devices)
        assert ((duty_of(board.lit_ns, board.wiring) > 0) == (PICTURE > 0)).all()
        assert not board.faults
        assert daemon.status()["loop"]["timed_by"] == "uart"
        port = os.open(devices.uart, os.O_RDONLY | os.O_NOCTTY)
        inward, outward, control, local, *_ = termios.tcgetattr(port)
        os.close(port)
        assert (inward, outward, local) == (0, 0, 0)
        assert not control & (termios.CRTSCTS | termios.CSTOPB | termios.PARENB)
    assert devices.board(daemon.config).latched == 0


@pytest.mark.parametrize("panel", [{}, {"scan": 1, "height": 1}], ids=["scanned", "unscanned"])
@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP])
def test_with_every_process_stopped_the_last_pulse_is_the_last_light(
    tmp_path, devices, panel, number
):
    with Daemon(tmp_path, devices.env, panel=panel, **devices.tables(blank="TXD")) as daemon:
        daemon.put("/v1/frame", png(np.full((panel.get("height", 8), 32), 255)))
        rows_lit(daemon, devices, panel.get("scan", 8))
        processes = (daemon.process.pid, daemon.loop_pid())
        for pid in processes:
            os.kill(pid, number)
        time.sleep(0.2)
        slot_ns = 5_000_000 // panel.get("scan", 8)
        board = devices.board(daemon.config, devices.events()[-1][0] + slot_ns)
        # The daemon goes on last, since it ends a loop that has been silent for long.
        for pid in reversed(processes) if number == signal.SIGSTOP else ():
            os.kill(pid, signal.SIGCONT)
    assert not board.lit_ns


def test_a_port_that_stops_sending_is_named_and_the_picture_comes_back(tmp_path, devices):
    with Daemon(tmp_path, devices.env, **devices.tables(blank="TXD")) as daemon:
        daemon.put("/v1/frame", png(PICTURE))
        (devices.folder / "uart-stops").touch()
        eventually(lambda: f"{devices.uart} fails: it has stopped sending" in daemon.log)
        (devices.folder / "uart-stops").unlink()
        assert not rows_lit(daemon, devices).faults


def test_a_port_that_is_no_pl011_is_refused(tmp_path, devices):
    (port := tmp_path / "ttyUSB0").touch()
    config = Daemon(tmp_path, **devices.tables(blank="TXD", uart=str(port))).config
    done = run_cli("run", "--config", config, env=devices.env)
    assert done.returncode == 1
    assert f"{port} is not a PL011" in done.stderr


@pytest.mark.parametrize(("command", "words"), [("blank", "is idle"), ("bench", "the UART takes")])
def test_blank_and_bench_send_no_pulse(tmp_path, devices, command, words):
    config = Daemon(tmp_path, refresh={"hz": 1000}, **devices.tables(blank="TXD")).config
    assert words in run_cli(command, "--config", config, env=devices.env).stdout
    assert not any(event[3] for event in devices.events() if event[2] == "uart")
    assert devices.board(config).latched == 0


def test_a_board_with_no_pins_at_all_needs_no_gpio_chip(tmp_path, devices):
    devices.gpiochip.unlink()
    panel = {"scan": 1, "height": 1}
    with Daemon(tmp_path, devices.env, panel=panel, **devices.tables(blank="TXD")) as daemon:
        daemon.put("/v1/frame", png(np.full((1, 32), 255)))
        assert list(rows_lit(daemon, devices, 1).lit_ns) == [(0, 2**32 - 1)]
