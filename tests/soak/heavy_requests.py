"""Requests that would take much memory if they were parsed or kept carelessly."""

import json

import httpx
from daemons import eventually

_WRONG_SHAPES = json.dumps({"content": {"kind": "drawing", "shapes": [1] * 49_000}})
_LONG_TEXT = ('{"text": "%s😀"}' % ("a" * 8_000_000)).encode()
_FRAME_BYTES = 30 << 20
_FRAMES = 4


def _refuse(daemon, pool, path, body, times):
    def status_code(_):
        return httpx.put(daemon.url + path, content=body, timeout=120, trust_env=False).status_code

    assert set(pool.map(status_code, range(times))) <= {413, 422}


def wrong_shapes(daemon, broker, pool):
    _refuse(daemon, pool, "/v1/layers/main", _WRONG_SHAPES, times=30)


def long_texts(daemon, broker, pool):
    _refuse(daemon, pool, "/v1/text", _LONG_TEXT, times=3)


def frames_by_mqtt(daemon, broker, pool):
    for _ in range(_FRAMES):
        broker.publish("signs/soak/set/frame", bytes(_FRAME_BYTES))
    broker.publish("signs/soak/set/text", "Last")
    eventually(lambda: "Last" in daemon.status()["showing"], 120)


HEAVY_REQUESTS = {
    "30 x 49,000 wrong shapes": wrong_shapes,
    "3 x 8 MB of text": long_texts,
    "4 x 30 MiB by MQTT": frames_by_mqtt,
}
