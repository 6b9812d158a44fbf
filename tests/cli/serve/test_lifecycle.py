import os
import pty
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import httpx
import numpy as np
import pytest
from daemons import COMMAND, Daemon, eventually, free_port, png, run_cli, toml
from devices import Devices
from made_files.image_files import gif, gif_frame
from websockets.sync.client import connect


def reload(daemon, text):
    """Whether it worked, as the unit's ExecReload learns it."""
    answer = daemon.folder / "reloaded"
    answer.unlink(missing_ok=True)
    daemon.config.write_text(text)
    daemon.process.send_signal(signal.SIGHUP)
    return eventually(lambda: answer.exists() and answer.read_text()) == "yes\n"


def stopped(daemon):
    daemon.process.terminate()
    return daemon.process.wait(20)


@pytest.fixture(scope="module")
def _reloading(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reload")
    with Daemon(folder, env={"RUNTIME_DIRECTORY": str(folder)}) as daemon:
        yield daemon


@pytest.fixture
def sign(_reloading):
    """It shows Hi in its right half, at 40 %."""
    _reloading.put("/v1/text", {"text": "Hi", "region": "16,0,16,8"})
    _reloading.put("/v1/brightness", {"percent": 40})
    yield _reloading
    assert "Traceback" not in _reloading.log


def test_a_reload_applies_new_settings_and_keeps_the_content_even_in_another_folder(sign):
    before = sign.picture()
    assert reload(sign, toml(sign.tables | {"panel": {"width": 48}, "state": {"dir": "moved"}}))
    assert np.array_equal(sign.picture(), np.pad(before, ((0, 0), (0, 16), (0, 0))))
    assert sign.status()["brightness"]["percent"] == 40
    assert reload(sign, toml(sign.tables))


def test_a_reload_moves_to_a_new_port_and_token(sign):
    port = free_port()
    assert reload(sign, toml(sign.tables | {"http": {"port": port, "token": "new"}}))
    assert httpx.get(f"http://127.0.0.1:{port}/v1/status", trust_env=False).status_code == 401
    with pytest.raises(httpx.ConnectError):
        sign.status()
    assert reload(sign, toml(sign.tables))


def test_wrong_settings_are_named_and_do_not_disturb_the_loop(sign):
    loop = sign.loop_pid()
    assert not reload(sign, toml(sign.tables | {"panel": {"widht": 48}}))
    assert "panel.widht" in sign.log
    assert sign.loop_pid() == loop


def test_the_command_returns_once_the_new_settings_run(sign):
    sign.config.write_text(toml(sign.tables | {"panel": {"width": 48}}))
    done = sign.cli("reload")
    assert (done.returncode, done.stdout) == (0, "Reloaded.\n")
    assert sign.status()["panel"]["width"] == 48
    assert sign.picture().any()


def test_the_command_and_the_status_tell_of_a_failed_reload_until_one_works(sign):
    sign.config.write_text(toml(sign.tables | {"panel": {"widht": 48}}))
    done = sign.cli("reload")
    assert (done.returncode, "Did you mean panel.width?" in done.stderr) == (1, True)
    (problem,) = sign.status()["problems"]
    assert "reload failed" in problem
    assert "panel.widht" in problem
    assert reload(sign, toml(sign.tables))
    assert sign.status()["problems"] == []


def test_the_command_says_so_when_a_reload_takes_the_daemon_out_of_its_reach(sign):
    sign.config.write_text(toml(sign.tables | {"http": {"port": free_port()}}))
    assert "port or the token has changed" in sign.cli("reload").stderr
    assert "The reload began" in sign.cli("reload", "--url", sign.url).stderr
    assert sign.cli("status").returncode == 0
    assert reload(sign, toml(sign.tables))


@pytest.mark.parametrize(("event", "status"), [("reload", 200), ("stop", 503)])
def test_an_upload_goes_on_through_a_reload_and_is_told_of_a_stop(tmp_path, event, status):
    body = png(np.full((8, 32), 255))
    head = f"PUT /v1/frame HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
    with (
        Daemon(tmp_path, env={"RUNTIME_DIRECTORY": str(tmp_path)}) as daemon,
        socket.create_connection(("127.0.0.1", daemon.port), timeout=60) as client,
    ):
        client.sendall(head.encode() + body[:10])
        daemon.status()
        if event == "reload":
            assert reload(daemon, toml(daemon.tables | {"panel": {"width": 48}}))
            client.sendall(body[10:])
        else:
            daemon.process.terminate()
        reply = client.recv(4096).decode()
        assert reply.startswith(f"HTTP/1.1 {status}")
        assert daemon.picture().any() if event == "reload" else "retry-after" in reply


def test_a_web_server_that_fails_as_it_starts_stops_the_daemon_with_the_cause(tmp_path):
    (tmp_path / "websockets").mkdir()
    (tmp_path / "websockets" / "__init__.py").write_text("raise ImportError('half installed')")
    done = run_cli("run", "--config", Daemon(tmp_path).config, env={"PYTHONPATH": str(tmp_path)})
    assert done.returncode == 1
    assert "The web server cannot start: ImportError('half installed')" in done.stderr
    assert "is at http" not in done.stderr


def test_a_reload_moves_blank_to_a_uart_and_back(tmp_path):
    devices = Devices(tmp_path / "dev")

    def has_light():
        return any(devices.board(daemon.config, time.monotonic_ns() - 10**8).lit_ns.values())

    with Daemon(tmp_path, devices.env, refresh={"hz": 20}, **devices.tables()) as daemon:
        daemon.put("/v1/text", {"text": "Hi"})
        for blank in ("TXD", "TXD", 5):
            daemon.config.write_text(toml(daemon.tables | devices.tables(blank=blank)))
            assert daemon.cli("reload").returncode == 0
            eventually(has_light)


def test_a_move_to_a_port_that_is_unfit_does_not_disturb_the_loop(sign, tmp_path):
    loop = sign.loop_pid()
    tables = Devices(tmp_path).tables(blank="TXD", uart=str(tmp_path / "ttyS0"))
    assert not reload(sign, toml(sign.tables | tables))
    assert "is a mini UART" in sign.log
    assert sign.loop_pid() == loop


@pytest.mark.parametrize(
    ("table", "kind"), [("http", socket.SOCK_STREAM), ("ddp", socket.SOCK_DGRAM)]
)
def test_settings_that_do_not_start_give_way_to_the_old_with_all_their_content(sign, table, kind):
    before = sign.picture()
    with socket.socket(type=kind) as taken:
        taken.bind(("127.0.0.1", 0))
        port = taken.getsockname()[1]
        # The text lies outside this narrower panel.
        tables = sign.tables | {"panel": {"width": 16}, table: {"port": port}}
        assert not reload(sign, toml(tables))
    assert f"old settings stay. Cannot listen on 127.0.0.1, port {port}" in sign.log
    assert before.any()
    assert np.array_equal(sign.picture(), before)


def test_sigterm_saves_and_exits_0_without_waiting_for_a_decode_or_open_streams(tmp_path):
    frame = gif_frame(np.full((2000, 2500), 2), 0, 0, 20, 3, 0)
    slow = gif(2500, 2000, [frame] * 120)
    with Daemon(tmp_path) as daemon, ExitStack() as held:
        held.enter_context(connect(f"ws://127.0.0.1:{daemon.port}/v1/stream", proxy=None))
        held.enter_context(daemon.http.stream("GET", "/v1/live"))
        upload = held.enter_context(socket.create_connection(("127.0.0.1", daemon.port)))
        head = f"PUT /v1/frame HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(slow)}\r\n\r\n"
        upload.sendall(head.encode() + slow)
        daemon.put("/v1/text", {"text": "Last"})
        assert stopped(daemon) == 0
        assert b" 200 " not in upload.recv(100)
    assert len(daemon.log.splitlines()) == 1
    with daemon:
        assert "Last" in daemon.status()["showing"]


def test_sigterm_while_the_loop_starts_exits_0_and_lights_nothing(tmp_path):
    devices = Devices(tmp_path / "dev")
    daemon = Daemon(tmp_path, **devices.tables())
    command = [COMMAND, "run", "--config", daemon.config]
    daemon.process = subprocess.Popen(command, env=os.environ | devices.env)
    eventually(devices.events)
    assert stopped(daemon) == 0
    assert not any(devices.board(daemon.config).lit_ns.values())


def test_closing_its_terminal_stops_the_daemon(tmp_path):
    daemon = Daemon(tmp_path)
    window, terminal = pty.openpty()
    process = subprocess.Popen([COMMAND, "run", "--config", daemon.config], stderr=terminal)
    try:
        os.close(terminal)
        assert b"The 32 x 8 panel" in os.read(window, 1000)
        os.close(window)
        process.send_signal(signal.SIGHUP)
        assert process.wait(20) == 0
    finally:
        process.kill()


def test_journal_lines_carry_their_priority(tmp_path):
    daemon = Daemon(tmp_path, chain={"vcc": 5.0})
    (tmp_path / "log").touch()
    log = (tmp_path / "log").stat()
    daemon.env = {
        "JOURNAL_STREAM": f"{log.st_dev}:{log.st_ino}",
        "RUNTIME_DIRECTORY": str(tmp_path),
    }
    with daemon:
        assert not reload(daemon, "[panel]\nwidht = 1")
    # The warning about 5 V, the address, and the fault.
    assert [line[:3] for line in daemon.log.splitlines()] == ["<4>", "<6>", "<3>"]


@pytest.fixture
def manager():
    """A socket like systemd's. Its path must be short."""
    with (
        tempfile.TemporaryDirectory() as folder,
        socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as ours,
    ):
        ours.bind(f"{folder}/notify")
        ours.settimeout(20)
        yield ours


def test_the_watchdog_is_fed_only_while_the_loop_runs(tmp_path, manager):
    devices = Devices(tmp_path / "dev")
    env = devices.env | {"NOTIFY_SOCKET": manager.getsockname(), "WATCHDOG_USEC": "1000000"}

    def heard():
        return manager.recv(1000).decode()

    with Daemon(tmp_path, env=env, **devices.tables()) as daemon:
        assert heard().startswith("READY=1\nWATCHDOG=1\nSTATUS=The 32 x 8 panel")
        daemon.put("/v1/text", {"text": "Hi", "color": "gray"})
        devices.fail_spi()
        eventually(lambda: "SPI fails" in heard())
        assert not any("WATCHDOG" in heard() for _ in range(4))
        devices.fail_spi(False)
        eventually(lambda: "WATCHDOG=1" in heard())
        stopped(daemon)
        eventually(lambda: heard() == "STOPPING=1")


def test_a_daemon_whose_loop_cannot_start_is_never_ready(tmp_path, manager):
    devices = Devices(tmp_path / "dev")
    devices.fail_spi()
    env = devices.env | {"NOTIFY_SOCKET": manager.getsockname()}
    done = run_cli("run", "--config", Daemon(tmp_path, **devices.tables()).config, env=env)
    assert (done.returncode, "SPI fails" in done.stderr) == (1, True)
    manager.setblocking(False)
    with pytest.raises(BlockingIOError):
        manager.recv(1000)


@pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="needs Linux")
def test_memory_is_given_back_after_large_images(tmp_path):
    def resident_mb():
        return int(Path(f"/proc/{daemon.process.pid}/statm").read_text().split()[1]) * page_mb

    page_mb = os.sysconf("SC_PAGE_SIZE") / 1e6
    large = gif(2500, 2000, [gif_frame(np.full((2000, 2500), 2), 0, 0, 20, 3, 0)] * 2)
    with Daemon(tmp_path) as daemon:
        daemon.put("/v1/frame", gif(4, 4, [gif_frame(np.full((4, 4), 2))]))
        before_mb = resident_mb()
        for _ in range(2):
            daemon.put("/v1/frame", large)
        # One frame of it is 20 MB.
        eventually(lambda: resident_mb() < before_mb + 10)


def test_the_daemon_does_not_load_pydantics_old_version(tmp_path):
    with Daemon(tmp_path, {"PYTHONPROFILEIMPORTTIME": "1"}) as daemon:
        daemon.put("/v1/text", {"text": "Hi"})
        assert " fastapi.routing" in daemon.log
        assert " pydantic.v1." not in daemon.log


def test_the_greeting_gives_way_to_the_first_page_even_after_a_restart(tmp_path):
    daemon = Daemon(tmp_path, flags=("--greeting", "Hello"))
    with daemon:
        eventually(lambda: daemon.status()["showing"] == 'text "Hello"')
    with daemon:
        daemon.put("/v1/pages/shut", {"text": "Closed", "when": "otherwise"})
        assert [page["name"] for page in daemon.status()["pages"]] == ["shut"]
