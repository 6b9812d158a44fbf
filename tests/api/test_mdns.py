"""Every announcement and question here is on 127.0.0.1 alone."""

import asyncio
import json
import logging
import subprocess
import sys
from contextlib import ExitStack

import httpx
import pytest
from controls import open_display
from daemons import Daemon, eventually, free_port, run_cli
from zeroconf import ServiceBrowser, ServiceStateChange, Zeroconf

from tlcmatrix.api import mdns
from tlcmatrix.config.errors import UserError
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.config.tables.mdns import MdnsSettings

LOOPBACK = ["127.0.0.1"]
OWN = ["10.0.0.2", "127.0.0.1", "192.168.1.20"]


@pytest.fixture(scope="module")
def display(tmp_path_factory):
    with open_display(tmp_path_factory.mktemp("mdns")) as display:
        yield display


@pytest.fixture
def heard():
    """The last change to each name."""
    changes = {}

    def note(name, state_change, **_):
        changes[name.partition(".")[0]] = state_change

    with (
        Zeroconf(interfaces=LOOPBACK) as zeroconf,
        ServiceBrowser(zeroconf, "_tlcmatrix._tcp.local.", [note]),
    ):
        yield changes


def while_serving(display, table, work):
    async def main():
        async with mdns.serve(display, table):
            await asyncio.to_thread(work)

    asyncio.run(main())


def test_discover_lists_two_panels_that_share_a_name(tmp_path):
    name = f"Küche {free_port()}"
    table = {"name": name, "interfaces": LOOPBACK}
    with ExitStack() as running:
        daemons = []
        for width in (16, 64):
            daemon = Daemon(tmp_path / str(width), mdns=table, panel={"width": width})
            daemons.append(running.enter_context(daemon))
            eventually(lambda daemon=daemon: "mDNS announces" in daemon.log)
        found = json.loads(run_cli("discover", "--interface", "127.0.0.1", "--json").stdout)
        found = [panel for panel in found if panel["name"].startswith(name)]
        assert [(each["name"], each["url"], each["width"], each["height"]) for each in found] == [
            (name, daemons[0].url, 16, 8),
            (f"{name}-2", daemons[1].url, 64, 8),
        ]
        status = httpx.get(found[0]["url"] + "/v1/status", trust_env=False).json()
        assert found[0]["version"] == status["version"]
        lines = run_cli("discover", "--interface", "127.0.0.1").stdout.splitlines()
        assert f"{daemons[0].url} 16 x 8 {name}" in [" ".join(line.split()) for line in lines]
    assert [daemon.process.returncode for daemon in daemons] == [0, 0]


def test_it_announces_once_the_network_is_up_and_says_goodbye(display, heard, monkeypatch, caplog):
    own, name = [], f"late {free_port()}"
    monkeypatch.setattr(mdns, "own_addresses", lambda: own)
    monkeypatch.setattr(mdns, "_RECHECK_S", 0.01)

    def work():
        eventually(lambda: "keeps trying" in caplog.text)
        own.extend(LOOPBACK)
        eventually(lambda: name in heard)

    while_serving(display, MdnsSettings(name=name, interfaces=LOOPBACK), work)
    eventually(lambda: heard[name] is ServiceStateChange.Removed)
    assert caplog.text.count("keeps trying") == 1


def test_a_failure_to_announce_leaves_the_daemon_running(tmp_path):
    with Daemon(tmp_path, mdns={"interfaces": ["127.0.0.9"]}) as daemon:
        eventually(lambda: "no IPv4 address on a network among mdns.interfaces" in daemon.log)
        assert daemon.http.get("/healthz").is_success
    assert daemon.process.returncode == 0


def test_a_table_without_the_extra_gets_a_warning(display, monkeypatch, caplog):
    monkeypatch.setitem(sys.modules, "zeroconf.asyncio", None)
    table = MdnsSettings(interfaces=LOOPBACK)
    while_serving(display, table, lambda: eventually(lambda: caplog.records))
    assert caplog.records[0].levelno == logging.WARNING
    assert "pip install '.[mdns]'" in caplog.text


@pytest.mark.parametrize(
    "table", [{}, {"name": "Hall"}, {"enabled": False, "interfaces": LOOPBACK}]
)
def test_on_loopback_or_switched_off_it_starts_nothing(display, table):
    async def tasks_while_serving():
        async with mdns.serve(display, MdnsSettings(**table)):
            return len(asyncio.all_tasks())

    assert asyncio.run(tasks_while_serving()) == 1


def test_loading_it_imports_nothing_heavy():
    code = "import sys, tlcmatrix.cli.commands.discover; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "tlcmatrix.api.mdns" in modules
    assert not {"zeroconf", "numpy", "pydantic", "fastapi"} & set(modules)


@pytest.mark.parametrize(
    ("host", "chosen", "expected"),
    [
        ("0.0.0.0", [], ["10.0.0.2", "192.168.1.20"]),
        ("::", [], ["10.0.0.2", "192.168.1.20"]),
        ("0.0.0.0", ["192.168.1.20", "192.168.1.99"], ["192.168.1.20"]),
        ("10.0.0.2", [], ["10.0.0.2"]),
        ("127.0.0.1", ["192.168.1.20"], []),
    ],
)
def test_only_addresses_that_reach_the_daemon_are_chosen(host, chosen, expected):
    assert mdns.addresses_to_announce(host, chosen, OWN) == expected


def test_discover_names_the_addresses_that_it_could_use():
    done = run_cli("discover", "--interface", "127.0.0.9")
    assert done.returncode == 1
    assert "127.0.0.9 is not this machine's address" in done.stderr
    assert "127.0.0.1" in done.stderr


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"name": "sign.local"}, "no dot"),
        ({"name": "ü" * 29}, "56 bytes"),
        ({"name": " "}, "56 bytes"),
        ({"interfaces": ["wlan0"]}, "IPv4 addresses"),
    ],
)
def test_bad_settings_are_refused(table, message, tmp_path):
    with pytest.raises(UserError, match=message):
        parse_settings({"mdns": table}, tmp_path)
