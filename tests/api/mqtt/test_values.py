"""Values that follow other devices' topics, and replies that a broker would refuse."""

import numpy as np
from daemons import Daemon, eventually, png
from peers.broker import Broker


def values_of(daemon):
    return {each["name"]: each["value"] for each in daemon.status()["values"]}


def test_a_value_follows_a_sensors_topic_and_a_kept_message_makes_it_no_newer(tmp_path):
    sources = {
        "values.temp": {"topic": "hall/sensor", "path": "climate.temp", "lifetime": "1h"},
        "values.door": {"topic": "hall/door"},
    }
    with Broker(tmp_path / "broker") as broker:
        broker.publish("hall/sensor", {"climate": {"temp": 21.5}}, retain=True)
        daemon = Daemon(tmp_path, mqtt=broker.table("hall"), **sources)
        with daemon:
            eventually(lambda: values_of(daemon) == {"temp": 21.5})
            broker.publish("hall/sensor", {"battery": 80})
            broker.publish("hall/door", "open")
            broker.publish("signs/hall/set/value/home", '{"add": 1}')
            eventually(lambda: values_of(daemon) == {"temp": 21.5, "door": "open", "home": 1})
            broker.publish("hall/sensor", "no JSON")
            eventually(
                lambda: "The value temp" in broker.last("signs/hall/error").get("detail", "")
            )
        broker.forget()
        with daemon:
            broker.wait_until_online("hall")
            broker.publish("hall/door", "shut")
            eventually(lambda: values_of(daemon)["door"] == "shut")
            assert daemon.http.get("/v1/backup").json()["values"]["temp"]["history"] == [21.5]


def test_a_reply_past_the_brokers_limit_is_an_error_that_names_it(tmp_path):
    with (
        Broker(tmp_path / "broker", more_settings="max_packet_size 20000") as broker,
        Daemon(tmp_path, mqtt=broker.table("hall"), panel={"width": 128, "height": 64}) as daemon,
    ):
        broker.wait_until_online("hall")
        daemon.put("/v1/frame", png(np.random.default_rng(0).integers(0, 256, (64, 128, 3))))
        broker.publish("signs/hall/get/backup", "")
        error = eventually(lambda: broker.last("signs/hall/error"))
    assert "the broker takes 20,000 at most" in error["detail"]
    assert "out of reach" not in daemon.log
