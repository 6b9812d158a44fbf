"""A large payload arrives whole and in its turn, and is never held in memory."""

import re
from contextlib import nullcontext
from pathlib import Path

import pytest
from daemons import Daemon, eventually
from made_files.image_files import noise, saved
from peers.broker import PASSWORD, USERNAME, Broker, older_than_5

PHOTO = saved(noise(2000, 3000, 3, seed=1), "BMP")


def peak_bytes(daemon):
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) * 1024


@pytest.mark.parametrize("way", ["MQTT 5", "TLS", "MQTT 3.1.1"])
def test_a_large_frame_shows_as_by_http_and_takes_less_memory_than_its_size(tmp_path, way):
    with (
        Broker(tmp_path / "broker", guarded=True) as broker,
        older_than_5(broker, b"") if way == "MQTT 3.1.1" else nullcontext(broker.port) as port,
    ):
        keys = {"port": port}
        if way == "TLS":
            login = {"username": USERNAME, "password": PASSWORD}
            keys = {"port": broker.tls_port, "ca_file": str(broker.ca_file), **login}
        with Daemon(tmp_path, mqtt=broker.table("big", **keys)) as daemon:
            broker.wait_until_online("big")
            daemon.put("/v1/frame", PHOTO)
            by_http = daemon.picture()
            daemon.put("/v1/text", {"text": "Before"})
            before_bytes = peak_bytes(daemon)
            broker.publish("signs/big/set/frame", PHOTO, retain=True)
            broker.publish("signs/big/set/brightness", {"percent": 20})
            eventually(lambda: daemon.status()["brightness"]["percent"] == 20, 60)
            assert (daemon.picture() == by_http).all()
            assert peak_bytes(daemon) - before_bytes < len(PHOTO)


def test_a_payload_past_the_limit_from_an_old_broker_is_refused_and_the_next_is_obeyed(tmp_path):
    with (
        Broker(tmp_path / "broker") as broker,
        older_than_5(broker, b"") as port,
        Daemon(tmp_path, mqtt=broker.table("old", port=port)) as daemon,
    ):
        broker.wait_until_online("old")
        broker.publish("signs/old/set/frame", bytes(40 << 20))
        broker.publish("signs/old/set/text", "After")
        eventually(lambda: daemon.status()["showing"] == 'text "After"', 60)
        eventually(lambda: broker.heard("signs/old/error"))
        assert "32 MiB" in broker.last("signs/old/error")["detail"]
