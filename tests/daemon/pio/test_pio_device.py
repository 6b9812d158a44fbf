"""The daemon and the commands on a stand-in PIO device, which checks each call's size and order."""

import os
import signal
import time

import numpy as np
import pytest
from daemons import Daemon, eventually, png, run_cli
from devices import Devices
from emulated_pio import EmulatedPio

DARK_PINS = [[5, True], [22, False]]
BACK_TO_SPI = {(8, 5), (10, 0), (11, 0)}


@pytest.fixture
def devices(tmp_path):
    return Devices(tmp_path / "dev")


@pytest.fixture
def unstarted(tmp_path, devices):
    tables = devices.tables(backend="pio") | {"panel": {"width": 4, "height": 2}}
    return Daemon(tmp_path, devices.env, refresh={"hz": 40, "bits": 2, "gamma": 1.0}, **tables)


@pytest.fixture
def lit(unstarted):
    with unstarted as daemon:
        daemon.put("/v1/frame", png([[255, 170, 85, 0], [0, 0, 0, 255]]))
        eventually(lambda: daemon.status()["loop"]["state"] == "refreshing")
        yield daemon


def calls(devices, name):
    return [event[4] for event in devices.events() if event[2:4] == ["pio", name]]


def last_light(daemon, devices):
    """Play the last buffer on the program and the registers that the kernel was given."""
    (count, _, *instructions), (_, _, *setup) = (
        calls(devices, name)[-1] for name in ("add_program", "init")
    )
    buffers = calls(devices, "xfer")
    data = next(data for key, data in buffers if key == buffers[-1][0] and data)
    pio = EmulatedPio(devices.wiring(daemon.config), None, instructions[:count], setup)
    return pio.duty(bytes.fromhex(data))[:, :4], pio.board


def test_a_picture_reaches_the_pins_and_the_status_names_the_pio(lit, devices):
    duty, board = last_light(lit, devices)
    loop = lit.status()["loop"]
    assert duty * 2 / loop["lit_share"] == pytest.approx(
        np.array([[1, 2 / 3, 1 / 3, 0], [0, 0, 0, 1]]), abs=1e-4
    )
    assert not board.faults
    assert "timed by the PIO" in lit.cli("status").stdout


def test_blank_is_held_as_a_gpio_before_the_pio_gets_any_pin(lit, devices):
    assert devices.events()[0][2:] == ["pins", DARK_PINS]
    assert calls(devices, "set_function")[0] == [5, 7]
    _, _, levels, mask = calls(devices, "set_pins")[0]
    assert (levels, mask) == (1 << 5, sum(1 << pin for pin in (5, 8, 10, 11, 22)))
    # The program's wrap moves with it, and the machine is the one that was claimed.
    machine, start, _, execution, _, _ = calls(devices, "init")[0]
    assert (machine, start, execution >> 7 & 31) == (2, 3, 3)


def test_a_stop_latches_zeros_takes_blank_back_and_gives_spi_its_pins(lit, devices):
    lit.process.terminate()
    assert lit.process.wait(20) == 0
    assert last_light(lit, devices)[1].latched == 0
    assert set(map(tuple, calls(devices, "set_function")[-3:])) == BACK_TO_SPI
    assert [event[3] for event in devices.events() if event[2] == "pins"][-1] == DARK_PINS


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP])
def test_the_daemon_takes_blank_from_a_dead_feeder_and_starts_another(lit, devices, number):
    feeder = lit.loop_pid()
    os.kill(feeder, number)
    eventually(lambda: lit.loop_pid() not in (None, feeder))
    own = [event[2:] for event in devices.events() if event[1] == lit.process.pid]
    assert own[0] == ["pins", DARK_PINS]
    eventually(lambda: last_light(lit, devices)[0].any())


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGSTOP])
def test_the_feeder_goes_dark_without_its_daemon(lit, devices, number):
    lit.process.send_signal(number)
    try:
        eventually(lambda: not last_light(lit, devices)[0].any())
    finally:
        lit.process.send_signal(signal.SIGCONT)


def test_dma_that_hangs_ends_dark_is_named_and_mends_itself(lit, devices):
    (devices.folder / "dma-hangs").touch()
    since_ns = time.monotonic_ns()
    eventually(lambda: "DMA" in " ".join(lit.status()["problems"]))
    later = [event[2:] for event in devices.events() if event[0] > since_ns]
    assert ["pins", DARK_PINS] in later
    (devices.folder / "dma-hangs").unlink()
    eventually(lambda: lit.http.get("/healthz").is_success)


def test_a_reload_goes_back_to_spi_with_no_reboot(lit, devices):
    lit.config.write_text(lit.config.read_text().replace('backend = "pio"', 'backend = "pi"'))
    assert lit.cli("reload").returncode == 0
    assert lit.status()["loop"]["timed_by"] == "processor"
    assert set(map(tuple, calls(devices, "set_function")[-3:])) == BACK_TO_SPI
    eventually(lambda: devices.board(lit.config).lit_ns)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["blank"], "BLANK is high"),
        (["check", "--report"], "calculated for the PIO"),
        (["bench"], "For cameras: hz = 1000, bits = 12"),
    ],
)
def test_the_commands_work_and_leave_it_dark(unstarted, devices, arguments, words):
    done = run_cli(*arguments, "--config", unstarted.config, env=devices.env)
    assert (done.returncode, words in done.stdout) == (0, True), done
    assert last_light(unstarted, devices)[1].latched == 0


def test_check_names_a_missing_or_a_full_pio_with_its_fix(unstarted, devices):
    (devices.folder / "pio-is-full").touch()
    assert "ws2812-pio" in unstarted.cli("check", env=devices.env).stderr
    devices.pio.unlink()
    assert "rpi-eeprom-update" in unstarted.cli("check", env=devices.env).stderr
