"""Every announcement and question here stays on a cable of the test's own."""

import asyncio
import json
import logging
import subprocess
import sys

import pytest
from daemons import COMMAND, Daemon, eventually, run_cli
from displays import open_display
from needs import needs_command
from peers.island import two_machines

from tlcmatrix.api import mdns
from tlcmatrix.config.errors import UserError
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.config.tables.mdns import MdnsSettings

LOOPBACK = ["127.0.0.1"]
OWN = ["10.0.0.2", "192.168.1.20"]
TOKEN = "a-token-for-the-cable"
HTTP = {"host": "0.0.0.0", "token": TOKEN}
LISTENER = """
import signal
from zeroconf import ServiceBrowser, Zeroconf

def say(name, state_change, **_):
    print(name.partition(".")[0], state_change.name)

browser = ServiceBrowser(Zeroconf(), "_tlcmatrix._tcp.local.", [say])
signal.pause()
"""
IMPATIENT = """
from tlcmatrix.api import mdns
from tlcmatrix.cli.main import main

mdns._RECHECK_S = 0.01
main()
"""


@pytest.fixture(scope="module")
def display(tmp_path_factory):
    with open_display(tmp_path_factory.mktemp("mdns")) as display:
        yield display


def while_serving(display, table, work):
    async def main():
        async with mdns.serve(display, table):
            await asyncio.to_thread(work)

    asyncio.run(main())


def test_discover_lists_two_panels_that_share_a_name(tmp_path):
    with two_machines() as (sign, desk):
        processes = []
        for width in (16, 64):
            tables = {"mdns": {"name": "Küche"}, "panel": {"width": width}}
            http = HTTP | {"port": 8000 + width}
            process, log = sign.start_daemon(tmp_path / str(width), http=http, **tables)
            processes.append(process)
            eventually(lambda log=log: "mDNS announces" in log.read_text(), 60)
        found = json.loads(desk.run(COMMAND, "discover", "--json"))
        url = f"http://{sign.address}:8016"
        assert [(each["name"], each["url"], each["width"], each["height"]) for each in found] == [
            ("Küche", url, 16, 8),
            ("Küche-2", f"http://{sign.address}:8064", 64, 8),
        ]
        status = desk.run(COMMAND, "status", "--json", "--url", url, "--token", TOKEN)
        assert found[0]["version"] == json.loads(status)["version"]
        lines = desk.run(COMMAND, "discover", "--interface", desk.address).decode().splitlines()
        assert f"{url} 16 x 8 Küche" in [" ".join(line.split()) for line in lines]
    assert [process.returncode for process in processes] == [0, 0]


def test_it_announces_once_the_network_is_up_and_says_goodbye(tmp_path):
    heard, ip = tmp_path / "heard", needs_command("ip", "iproute2")
    with two_machines() as (sign, desk):
        desk.start(sys.executable, "-uc", LISTENER, log=heard)
        sign.run(ip, "address", "flush", "dev", "cable")
        impatient = (sys.executable, "-c", IMPATIENT)
        table = {"name": "late", "interfaces": [sign.address]}
        process, log = sign.start_daemon(tmp_path, impatient, http=HTTP, mdns=table)
        eventually(lambda: "keeps trying" in log.read_text(), 60)
        sign.run(ip, "address", "add", f"{sign.address}/24", "dev", "cable")
        eventually(lambda: "late Added" in heard.read_text())
        process.terminate()
        eventually(lambda: heard.read_text().endswith("late Removed\n"))
    assert log.read_text().count("keeps trying") == 1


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
    ("host", "expected"),
    [("0.0.0.0", OWN), ("::", OWN), ("10.0.0.2", ["10.0.0.2"]), ("127.0.0.1", [])],
)
def test_only_addresses_that_reach_the_daemon_are_chosen(host, expected):
    assert mdns.addresses_to_announce(host, OWN) == expected


def test_two_pis_that_both_have_dockers_bridge_each_announce_their_own_address(tmp_path):
    ip = needs_command("ip", "iproute2")
    with two_machines() as machines:
        logs = []
        for machine in machines:
            machine.run(
                ip, *["link", "add", "name", "docker0", "type", "veth", "peer", "name", "container"]
            )
            machine.run(ip, *["address", "add", "172.17.0.1/16", "dev", "docker0"])
            machine.run(ip, *["link", "set", "docker0", "up"])
            tables = {"http": HTTP | {"host": "::"}, "mdns": {"name": machine.address[-1]}}
            logs.append(machine.start_daemon(tmp_path / machine.address, **tables)[1])
        eventually(lambda: all("mDNS announces" in log.read_text() for log in logs), 60)
        desk = machines[0]
        found = json.loads(desk.run(COMMAND, "discover", "--json", "--interface", desk.address))
    assert [each["url"] for each in found] == ["http://192.0.2.1:5928", "http://192.0.2.2:5928"]
    assert not any("172.17.0.1" in log.read_text() for log in logs)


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
