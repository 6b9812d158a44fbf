"""Who is let in, and how much they may send."""

import select
import socket

import pytest
from daemons import Daemon, eventually, png, run_cli
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

TOKEN = "correct-horse"
MIB = 1 << 20


@pytest.fixture(scope="module")
def locked(tmp_path_factory):
    with Daemon(tmp_path_factory.mktemp("locked"), http={"token": TOKEN}) as daemon:
        yield daemon
    assert TOKEN not in daemon.log


def start_upload(daemon, size_bytes, sent=b""):
    client = socket.create_connection(("127.0.0.1", daemon.port), timeout=20)
    head = f"PUT /v1/frame HTTP/1.1\r\nHost: localhost\r\nContent-Length: {size_bytes}\r\n\r\n"
    client.sendall(head.encode() + sent)
    return client


@pytest.mark.parametrize(
    "header", ["", "Bearer", "Bearer correct", f"Basic {TOKEN}", b"Bearer \xff"]
)
def test_without_the_token_only_the_health_check_answers(locked, header):
    headers = {"Authorization": header}
    for method, path in [("PUT", "/v1/text"), ("GET", "/v1/frame"), ("GET", "/metrics")]:
        reply = locked.http.request(method, path, content="Hi", headers=headers)
        assert reply.status_code == 401
        assert "Bearer" in reply.json()["detail"]
    assert locked.http.get("/healthz", headers=headers).status_code == 200
    assert not locked.picture().any()


def test_a_stream_needs_the_token_too(locked):
    with pytest.raises(InvalidStatus, match="401"):
        connect(f"ws://127.0.0.1:{locked.port}/v1/stream", proxy=None)


def test_the_command_line_finds_the_token_in_the_settings_or_is_given_it(locked):
    assert locked.cli("status").returncode == 0
    assert run_cli("status", "--url", locked.url, "--token", TOKEN).returncode == 0
    assert run_cli("status", env={"TLCMATRIX_URL": locked.url, "TLCMATRIX_TOKEN": TOKEN}).stdout
    assert "token is missing" in run_cli("status", "--url", locked.url).stderr


def test_the_local_token_is_not_sent_to_another_daemon(tmp_path, locked):
    elsewhere = Daemon(tmp_path, http={"token": TOKEN})
    assert "token is missing" in elsewhere.cli("status", "--url", locked.url).stderr


def test_an_address_beyond_loopback_needs_a_token_or_to_be_declared_open(tmp_path):
    done = run_cli("check", "--config", Daemon(tmp_path, http={"host": "0.0.0.0"}).config)
    assert done.returncode == 1
    assert "http.token" in done.stderr
    assert "http.open" in done.stderr


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://elsewhere.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": "rebound.example", "Origin": "http://rebound.example"},
        {"Host": "rebound.example"},
        {"Host": "["},
    ],
)
def test_with_no_token_a_foreign_page_cannot_change_the_display(daemon, headers):
    assert daemon.http.post("/v1/text", content="Hi", headers=headers).status_code == 403
    assert not daemon.picture().any()


def test_with_no_token_a_foreign_page_cannot_stream(daemon):
    with pytest.raises(InvalidStatus, match="403"):
        connect(f"ws://127.0.0.1:{daemon.port}/v1/stream", origin="http://x.example", proxy=None)


@pytest.mark.parametrize("host", ["localhost:80", "[::1]:5928", "192.0.2.7", socket.gethostname()])
def test_the_daemons_own_page_is_let_in_by_any_of_its_names(daemon, host):
    host = host.partition(".")[0] if host == socket.gethostname() else host
    headers = {"Host": host, "Origin": f"http://{host}"}
    assert daemon.http.post("/v1/text", content="Hi", headers=headers).status_code == 200


def test_a_body_past_the_limit_is_refused_before_it_is_sent(daemon):
    with start_upload(daemon, 32 * MIB + 1) as client:
        assert client.recv(4096).startswith(b"HTTP/1.1 413")


@pytest.mark.parametrize(("path", "limit_mib"), [("/v1/frame", 32), ("/v1/text", 8)])
def test_a_chunked_body_past_the_limit_is_refused(daemon, path, limit_mib):
    reply = daemon.http.put(path, content=(bytes(MIB) for _ in range(limit_mib + 1)))
    assert reply.status_code == 413
    assert f"{limit_mib} MiB" in reply.json()["detail"]


def test_large_uploads_wait_their_turn_up_to_a_limit_and_small_ones_pass(daemon):
    waiting = [start_upload(daemon, 32 * MIB, bytes(270_000)) for _ in range(25)]
    try:
        with start_upload(daemon, MIB, bytes(270_000)) as last:
            clients = [*waiting, last]
            (refused,) = eventually(lambda: select.select(clients, [], [], 0)[0])
            assert refused.recv(4096).startswith(b"HTTP/1.1 429")
        daemon.put("/v1/frame", png([[255]]))
    finally:
        for client in waiting:
            client.close()
    large = png([[255]]) + bytes(MIB)
    eventually(lambda: daemon.http.put("/v1/frame", content=large).is_success)


def test_a_connection_that_never_finishes_a_request_is_closed(daemon):
    clients = [socket.create_connection(("127.0.0.1", daemon.port), timeout=60) for _ in range(3)]
    clients[1].sendall(b"GET /hea")
    clients[2].sendall(b"HEAD /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
    assert clients[2].recv(4096).startswith(b"HTTP/1.1 200")
    clients[2].sendall(b"GET /hea")
    for client in clients:
        with client:
            assert client.recv(100) == b""
