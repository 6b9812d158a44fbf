"""The connection: credentials, TLS, and a broker or a daemon that goes away."""

import asyncio
import sys
from contextlib import closing

import pytest
from daemons import Daemon, eventually, free_port
from peers.broker import PASSWORD, USERNAME, Broker, make_certificate, older_than_5

from tlcmatrix.api.mqtt.serve import serve
from tlcmatrix.config.errors import UserError
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.display import Display


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    with Broker(tmp_path_factory.mktemp("broker"), guarded=True) as broker:
        yield broker


@pytest.fixture
def serve_until(tmp_path_factory):
    folder = tmp_path_factory.mktemp("display")

    async def run(keys, check):
        async with serve(display, parse_settings({"mqtt": keys}, folder).mqtt):
            await asyncio.to_thread(eventually, check)

    with closing(Display(parse_settings({"state": {"dir": "."}}, folder))) as display:
        yield lambda keys, check: asyncio.run(run(keys, check))


def over_tls(broker, name, **keys):
    usual = {"port": broker.tls_port, "ca_file": str(broker.ca_file), "username": USERNAME}
    return broker.table(name, **usual | keys)


def test_it_outlasts_a_broker_that_starts_late_and_restarts(tmp_path):
    broker = Broker(tmp_path / "broker")
    with Daemon(tmp_path / "hall", mqtt=broker.table("hall")) as daemon:
        eventually(lambda: "out of reach" in daemon.log)
        for text in ("One", "Two"):
            daemon.put("/v1/text", {"text": "Alone"})
            with broker:
                broker.wait_until_online("hall")
                assert broker.last("homeassistant/device/")["device"]["name"] == "hall"
                assert broker.last("signs/hall/state")["text"] == "Alone"
                broker.publish("signs/hall/set/text", text)
                eventually(lambda text=text: daemon.status()["showing"] == f'text "{text}"')
        assert daemon.log.count("MQTT") <= 6
    assert "Traceback" not in daemon.log


def test_goodbye_and_will_over_tls_and_no_replay_of_retained_commands(tmp_path, guarded):
    (tmp_path / "secret").write_text(PASSWORD + "\n", "utf-8")
    daemon = Daemon(tmp_path, mqtt=over_tls(guarded, "door", password_file="secret"))
    with daemon:
        guarded.wait_until_online("door")
        for name in ("clear", "notice", "text"):
            guarded.publish(f"signs/door/set/{name}", "Old", retain=True)
        eventually(lambda: daemon.status()["layers"])
        daemon.reset()
        daemon.put("/v1/text", {"text": "New"})
    eventually(lambda: guarded.last("signs/door/availability") == "offline")
    with daemon:
        guarded.wait_until_online("door")
        guarded.publish("signs/door/set/text?layer=last", "Last")
        eventually(lambda: daemon.status()["showing"] == 'text "Last", text "New"')
        daemon.process.kill()
        eventually(lambda: guarded.last("signs/door/availability") == "offline")
    assert "same #1" not in daemon.log
    assert "Traceback" not in daemon.log


@pytest.mark.parametrize("answer", [b"\x20\2\0\1", b""], ids=["it refuses", "it hangs up"])
def test_a_broker_that_speaks_only_mqtt_3_1_1_works(tmp_path, answer):
    with Broker(tmp_path / "broker") as broker, older_than_5(broker, answer) as port:
        broker.publish("signs/old/set/text?layer=kept", "Kept", retain=True)
        with Daemon(tmp_path, mqtt=broker.table("old", port=port)) as daemon:
            broker.wait_until_online("old")
            broker.publish("signs/old/set/text", "Live", retain=True)
            eventually(lambda: broker.last("signs/old/state")["text"] == "Live")
            # The topic tells what was accepted, and the status follows with the next frame.
            eventually(lambda: daemon.status()["showing"] == 'text "Live"')
            daemon.process.kill()
            eventually(lambda: broker.last("signs/old/availability") == "offline")
    assert "with MQTT 3.1.1" in daemon.log
    assert "out of reach" not in daemon.log


@pytest.mark.parametrize("birth", ["homeassistant/status", "house/status"])
def test_home_assistants_start_is_heard_under_any_discovery_prefix(guarded, serve_until, birth):
    def announces_twice():
        if len(guarded.heard("house/device/")) == 1:
            guarded.publish(birth, "online")
        return len(guarded.heard("house/device/")) > 1

    guarded.publish("house/device/none")
    eventually(lambda: guarded.heard("house/device/none"))
    guarded.forget()
    serve_until(guarded.table("born", discovery_prefix="house"), announces_twice)


def test_home_assistants_longest_transition_is_shortened_and_not_refused(guarded, serve_until):
    def dims():
        if guarded.heard("signs/slow/availability"):
            guarded.publish("signs/slow/set/light", {"state": "ON", "brightness": 7} | slowly)
        return guarded.last("signs/slow/state").get("brightness") == 7

    slowly = {"transition": 6553}
    serve_until(guarded.table("slow"), dims)
    assert not guarded.heard("signs/slow/error")


def test_a_wrong_password_is_named_but_not_shown(guarded, serve_until, caplog):
    keys = over_tls(guarded, "wrong", password="hunter2")
    serve_until(keys, lambda: "Check mqtt.username and the password" in caplog.text)
    assert "hunter2" not in caplog.text
    assert not guarded.heard("signs/wrong/")


@pytest.mark.parametrize("trusts", ["another", "the system's"])
def test_a_broker_that_is_not_trusted_is_refused(guarded, serve_until, caplog, tmp_path, trusts):
    ca_file = make_certificate(tmp_path, "other")[0] if trusts == "another" else None
    keys = over_tls(guarded, "wary", password=PASSWORD, tls=True, ca_file=ca_file)
    serve_until(keys, lambda: "Check mqtt.ca_file" in caplog.text)
    assert not guarded.heard("signs/wary/")


def test_discovery_can_be_switched_off(guarded, serve_until):
    guarded.forget()
    keys = guarded.table("quiet", discovery_prefix="")
    serve_until(keys, lambda: guarded.heard("signs/quiet/availability"))
    assert not guarded.heard("homeassistant/")
    assert not guarded.heard("/device/")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"ca_file": "absent.pem"}, "ca_file.*cannot be read"),
        ({"ca_file": __file__}, "ca_file.*holds no certificate"),
        ({"username": "a", "password_file": "absent"}, "password_file.*does not exist"),
    ],
)
def test_a_bad_file_stops_the_start(serve_until, keys, words):
    with pytest.raises(UserError, match=words):
        serve_until({"port": free_port()} | keys, lambda: True)


def test_a_missing_extra_is_named(serve_until, monkeypatch):
    monkeypatch.setitem(sys.modules, "paho", None)
    with pytest.raises(UserError, match="extra mqtt"):
        serve_until({"port": free_port()}, lambda: True)
