"""AWTRIX's topics, through a real Mosquitto."""

import json

import pytest
from daemons import Daemon, eventually
from peers.broker import Broker, older_than_5


@pytest.fixture
def broker(tmp_path):
    with Broker(tmp_path / "broker") as broker:
        yield broker


def wait_until_online(broker):
    eventually(lambda: broker.last("awtrix/hall/stats/device") == "online", 60)


def test_commands_come_in_and_reports_go_out(tmp_path, broker):
    tables = {"mqtt": broker.table("hall"), "awtrix": {"prefix": "awtrix/hall"}}
    with Daemon(tmp_path, panel={"color": "rgb"}, **tables) as daemon:
        wait_until_online(broker)
        broker.wait_until_online("hall")
        assert broker.heard("awtrix/hall/stats")[0]["matrix"] is True
        for name in ("sun", "bus"):
            broker.publish(f"awtrix/hall/custom/{name}", {"text": name, "duration": 600})
        broker.publish("awtrix/hall/switch", {"name": "bus"})
        eventually(lambda: broker.last("awtrix/hall/stats/currentApp") == "bus")
        assert broker.last("awtrix/hall/stats/loop") == {"sun": 0, "bus": 1}

        broker.publish("awtrix/hall/notify", {"background": "#0000FF", "hold": True})
        broker.publish("awtrix/hall/sendscreen")
        assert json.loads(eventually(lambda: broker.last("awtrix/hall/screen"))) == [255] * 256
        broker.publish("awtrix/hall/notify/dismiss")
        broker.publish("awtrix/hall/notify", "{")
        assert "JSON" in eventually(lambda: broker.last("awtrix/hall/error"))["detail"]
        assert not daemon.status()["notices"]

        broker.publish("awtrix/hall/power", {"power": False})
        eventually(lambda: "'matrix': False" in str(broker.heard("awtrix/hall/stats")), 60)
        assert "Blueforcer" not in str(broker.heard("homeassistant/"))
        daemon.process.kill()
        eventually(lambda: broker.last("awtrix/hall/stats/device") == "offline")
    assert "Traceback" not in daemon.log


@pytest.mark.parametrize("is_old", [False, True], ids=["MQTT 5", "MQTT 3.1.1"])
def test_of_what_the_broker_kept_only_apps_count(tmp_path, broker, is_old):
    broker.publish("awtrix/hall/notify", {"text": "Old", "hold": True}, retain=True)
    broker.publish("awtrix/hall/custom/kept", {"text": "Kept"}, retain=True)
    with older_than_5(broker, b"\x20\2\0\1") as old_port:
        mqtt = broker.table("hall", port=old_port if is_old else broker.port)
        with Daemon(tmp_path, mqtt=mqtt, awtrix={"prefix": "awtrix/hall"}) as daemon:
            eventually(lambda: broker.last("awtrix/hall/stats/loop") == {"kept": 0})
            assert not daemon.status()["notices"]
            broker.publish("awtrix/hall/custom/kept", retain=True)
            eventually(lambda: [page["name"] for page in daemon.status()["pages"]] == ["Time"])


def test_a_retained_app_counts_once(tmp_path, broker):
    broker.publish("awtrix/hall/custom/old", {"text": "Old"}, retain=True)
    daemon = Daemon(tmp_path, mqtt=broker.table("hall"), awtrix={"prefix": "awtrix/hall"})
    with daemon:
        eventually(lambda: broker.last("awtrix/hall/stats/loop") == {"old": 0})
        daemon.http.delete("/v1/pages/old").raise_for_status()
    broker.forget()
    with daemon:
        wait_until_online(broker)
        broker.publish("awtrix/hall/custom/new", {"text": "New"})
        assert [page["name"] for page in eventually(lambda: daemon.status()["pages"])] == ["new"]


def test_a_topic_in_double_braces_shows_that_topics_payload(tmp_path, broker):
    broker.publish("home/temp", "21", retain=True)
    with Daemon(tmp_path, mqtt=broker.table("hall"), awtrix={"prefix": "awtrix/hall"}) as daemon:
        wait_until_online(broker)
        daemon.http.post("/api/custom?name=t", json={"text": "21C"}).raise_for_status()
        expected = daemon.picture()
        daemon.http.post("/api/custom?name=t", json={"text": "{{home/temp}}C"}).raise_for_status()
        eventually(lambda: daemon.status()["values"] and (daemon.picture() == expected).all())


def test_a_setting_lets_blueprints_find_the_sign_and_its_prefix(tmp_path, broker):
    awtrix = {"prefix": "awtrix/hall", "appear_as_awtrix": True}
    with Daemon(tmp_path, mqtt=broker.table("hall"), awtrix=awtrix):
        wait_until_online(broker)
        devices = broker.heard("homeassistant/device/")
    (found,) = [each for each in devices if each["device"].get("manufacturer") == "Blueforcer"]
    (sensor,) = found["components"].values()
    assert (found["device"]["model"], sensor["name"]) == ("AWTRIX 3", "Device topic")
    assert broker.last(sensor["state_topic"]) == "awtrix/hall"
    assert eventually(lambda: broker.last(found["availability_topic"]) == "offline")
