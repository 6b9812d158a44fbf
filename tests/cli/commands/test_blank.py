import os
import signal
from pathlib import Path

import pytest
from daemons import Daemon, eventually, run_cli
from devices import Devices

BLANK = 5


@pytest.fixture
def devices(tmp_path):
    return Devices(tmp_path / "dev")


def blank_levels(devices):
    writes = (dict(event[3]) for event in devices.events() if event[2] == "pins")
    return [levels[BLANK] for levels in writes if BLANK in levels]


def test_it_leaves_a_daemon_alone_and_darkens_a_dead_one_whose_settings_are_broken(
    tmp_path, devices
):
    env = devices.env | {"RUNTIME_DIRECTORY": str(tmp_path)}
    after_service = env | {"SERVICE_RESULT": "signal"}
    with Daemon(tmp_path, env=env, **devices.tables(blank=BLANK)) as daemon:
        daemon.put("/v1/text", {"text": "Hi"})
        loop = daemon.loop_pid()
        by_hand = daemon.cli("blank", env=devices.env)
        assert (by_hand.returncode, "Another tlcmatrix" in by_hand.stderr) == (1, True)
        assert daemon.cli("blank", env=after_service).returncode == 0
        assert {event[1] for event in devices.events()} == {loop}

        daemon.process.send_signal(signal.SIGSTOP)
        eventually(lambda: is_frozen_lit(loop, devices))
        os.kill(loop, signal.SIGKILL)
        daemon.process.kill()
    daemon.config.write_text("[bus")
    assert not blank_levels(devices)[-1]
    assert daemon.cli("blank", env=after_service).returncode == 0
    assert blank_levels(devices)[-1]


def is_frozen_lit(loop, devices):
    os.kill(loop, signal.SIGSTOP)
    eventually(lambda: Path(f"/proc/{loop}/stat").read_text().split()[2] == "T")
    return not blank_levels(devices)[-1] or os.kill(loop, signal.SIGCONT)


@pytest.mark.parametrize("fault", [None, "SPI fails", "does not exist"])
def test_it_raises_blank_from_the_settings_whatever_the_state_of_spi(tmp_path, devices, fault):
    config = Daemon(tmp_path, **devices.tables(blank=BLANK)).config
    if fault == "SPI fails":
        devices.fail_spi()
    elif fault:
        devices.spi.unlink()
    done = run_cli("blank", "--config", config, env=devices.env)
    assert set(blank_levels(devices)) == {True}
    assert done.returncode == bool(fault)
    assert (fault or "BLANK is high") in done.stdout + done.stderr
