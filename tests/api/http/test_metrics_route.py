import os
import signal

import httpx
import numpy as np
import pytest
from daemons import Daemon, eventually, png
from prometheus_client.parser import text_string_to_metric_families
from websockets.sync.client import connect


@pytest.fixture(scope="module")
def daemon(tmp_path_factory):
    tables = {"http": {"token": "sesame"}, "refresh": {"gamma": 1.0, "hz": 100}}
    with Daemon(tmp_path_factory.mktemp("metrics"), **tables) as daemon:
        daemon.put("/v1/frame", png(np.full((8, 32), 255)))
        yield daemon


def scrape(daemon):
    """By name, or by name and source."""
    text = daemon.http.get("/metrics").raise_for_status().text
    return {
        " ".join([sample.name.removeprefix("tlcmatrix_"), *sample.labels.values()]): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }


def test_it_is_prometheus_text_with_only_the_daemons_own_figures(daemon):
    reply = daemon.http.get("/metrics")
    assert reply.headers["content-type"].startswith("text/plain; version=0.0.4")
    assert {each.name: each.type for each in text_string_to_metric_families(reply.text)} == {
        "tlcmatrix_problems": "gauge",
        "tlcmatrix_up": "gauge",
        "tlcmatrix_refresh_hertz": "gauge",
        "tlcmatrix_current_amperes": "gauge",
        "tlcmatrix_brightness_ratio": "gauge",
        "tlcmatrix_stalls": "counter",
        "tlcmatrix_stall_light_added_seconds": "counter",
        "tlcmatrix_stall_light_taken_seconds": "counter",
        "tlcmatrix_stall_light_unrepaid_seconds": "gauge",
        "tlcmatrix_restarts": "counter",
        "tlcmatrix_frames": "counter",
        "tlcmatrix_dropped_packets": "counter",
    }


def test_it_needs_the_token(daemon):
    assert httpx.get(f"{daemon.url}/metrics", trust_env=False).status_code == 401


def test_the_gauges_follow_the_panel(daemon):
    daemon.put("/v1/brightness", {"percent": 40})
    assert scrape(daemon)["brightness_ratio"] == 0.4
    daemon.put("/v1/brightness", {"milliamps": 1})
    assert scrape(daemon)["current_amperes"] == pytest.approx(32 * 8 * 0.001)
    eventually(lambda: scrape(daemon)["refresh_hertz"] == pytest.approx(100, rel=0.02))
    daemon.put("/v1/brightness", {"on": False})
    dark = scrape(daemon)
    assert (dark["brightness_ratio"], dark["current_amperes"], dark["up"]) == (0, 0, 1)


def test_frames_and_drops_are_counted_by_source(daemon):
    before = scrape(daemon)
    daemon.put("/v1/frame", png(np.full((8, 32), 255)))
    url, headers = f"ws://127.0.0.1:{daemon.port}/v1/stream", {"Authorization": "Bearer sesame"}
    with connect(url, additional_headers=headers, proxy=None) as socket:
        for level in (1, 2, 3):
            socket.send(bytes([level]) * 768)
            eventually(lambda level=level: (daemon.picture() == level).all())
        socket.send(b"short")
        eventually(lambda: socket.close_code)
    after = scrape(daemon)
    assert after["frames_total http"] == before["frames_total http"] + 1
    assert after["dropped_packets_total http"] == 0
    assert (after["frames_total websocket"], after["dropped_packets_total websocket"]) == (3, 1)


def test_a_loop_that_is_killed_counts_as_a_restart(daemon):
    assert scrape(daemon)["restarts_total"] == 0
    os.kill(daemon.loop_pid(), signal.SIGKILL)
    eventually(lambda: (now := scrape(daemon))["restarts_total"] == 1 and now["up"] == 1)
