"""Four daemons side by side, as one canvas of 128 x 8, through a real broker."""

import math
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import pytest
from daemons import Daemon, eventually, png
from peers.broker import Broker

from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.frames.core.content import Moment, Stage
from tlcmatrix.frames.kinds.text import TextSpec

WIDTH, PANEL_WIDTH = 128, 32
SPEED_PX_S = 10
# Long, so that a panel is seldom blank, and with no part twice.
MESSAGE = "-".join(map(str, range(100, 300)))


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    with Broker(tmp_path_factory.mktemp("broker")) as broker:
        yield broker


@pytest.fixture(scope="module")
def _wall(tmp_path_factory, broker):
    daemons = [
        Daemon(
            tmp_path_factory.mktemp("wall"),
            panel={"color": "rgb"},
            canvas={"width": WIDTH, "height": 8, "x": x},
            mqtt=broker.table(x, group="wall"),
        )
        for x in range(0, WIDTH, PANEL_WIDTH)
    ]
    with ExitStack() as running:
        with ThreadPoolExecutor() as pool:
            list(pool.map(running.enter_context, daemons))
        for x in range(0, WIDTH, PANEL_WIDTH):
            broker.wait_until_online(x)
        yield daemons


@pytest.fixture
def wall(_wall):
    for daemon in _wall:
        daemon.reset()
    return _wall


def joined(wall):
    return np.hstack([daemon.picture() for daemon in wall])


def starts(wall):
    """Each panel's `start_at`, once all have a layer."""
    return [eventually(lambda it=it: it.status()["layers"])[0]["start_at"] for it in wall]


@pytest.fixture(scope="module")
def scroll(_wall):
    """What is lit at each step of one scroll, on a single panel as large as the canvas."""
    settings = parse_settings({}, _wall[0].folder)
    text = TextSpec(text=MESSAGE, speed=1).build(Stage(WIDTH, 8, settings))
    steps = range(round(text.cycle_s))
    return np.array([text.picture(Moment(step, 0))[..., 3] > 0 for step in steps])


def read_lag(daemon, scroll, start_at):
    """The clock's step and how many steps the panel is behind it, if this reading can tell."""
    step = math.floor((time.time() - start_at) * SPEED_PX_S)
    lit = daemon.picture().any(axis=2)
    if math.floor((time.time() - start_at) * SPEED_PX_S) != step:
        return {}
    x = daemon.tables["canvas"]["x"]
    (alike,) = (scroll[..., x : x + PANEL_WIDTH] == lit).all(axis=(1, 2)).nonzero()
    assert len(alike), "the panel shows what is no part of the scroll"
    half = len(scroll) // 2
    return {step: (step - alike[0] + half) % len(scroll) - half} if len(alike) == 1 else {}


def usual_lags_px(wall, scroll, start_at):
    """For each panel, the median over 9 steps: a busy machine can hold a daemon up at any one."""
    lags = [{} for _ in wall]

    def has_enough():
        for daemon, by_step in zip(wall, lags, strict=True):
            by_step.update(read_lag(daemon, scroll, start_at))
        return min(map(len, lags)) >= 9

    eventually(has_enough, 120)
    return [statistics.median_low(by_step.values()) for by_step in lags]


def test_the_pictures_join_into_the_canvas(wall, broker):
    pixels = np.random.default_rng(1).integers(0, 256, (8, WIDTH, 3), np.uint8)
    broker.publish("wall/set/frame", png(pixels))
    eventually(lambda: (joined(wall) == pixels).all())


def test_a_scroll_is_within_a_pixel_and_one_that_is_not_would_be_seen(wall, broker, scroll):
    # 70 steps in, the message has reached every panel.
    start_at = time.time() - 70 / SPEED_PX_S
    text = {"text": MESSAGE, "speed": SPEED_PX_S}
    broker.publish("wall/set/text", text | {"start_at": start_at})
    assert starts(wall) == [start_at] * 4
    assert set(usual_lags_px(wall, scroll, start_at)) <= {0, 1}

    broker.publish("signs/64/set/text", text | {"start_at": start_at + 2 / SPEED_PX_S})
    eventually(lambda: starts(wall)[2] != start_at)
    assert usual_lags_px(wall, scroll, start_at)[2] in (2, 3)


def test_plain_text_is_in_step_although_one_panel_gets_to_it_late(wall, broker, scroll):
    broker.publish("signs/32/set/frame", png(np.zeros((3000, 3000))))
    broker.publish(f"wall/set/text?speed={SPEED_PX_S}", MESSAGE)
    eventually(lambda: all(it.status()["showing"].startswith("text") for it in wall))
    assert set(usual_lags_px(wall, scroll, 0)) <= {0, 1}


def test_a_playlist_counts_from_one_time(wall, broker):
    pages = [{"content": {"kind": "text", "text": text}} for text in "AB"]
    broker.publish("wall/set/layer/main", {"content": {"kind": "playlist", "pages": pages}})
    assert starts(wall) == [0] * 4


def test_a_scroll_that_ends_counts_from_its_arrival(wall, broker):
    sent_s = time.time()
    broker.publish("wall/set/text?repeat=1", MESSAGE)
    assert all(sent_s <= start_at <= time.time() for start_at in starts(wall))
