from pathlib import Path

import pytest

from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.daemon.panel.dimmer import Dimmer, Scale
from tlcmatrix.daemon.state.library import Library
from tlcmatrix.daemon.state.saved import rebuilt, snapshot
from tlcmatrix.frames.core.content import Stage
from tlcmatrix.frames.kinds.text import TextSpec
from tlcmatrix.frames.scene.layer import Layer, Now, Placement
from tlcmatrix.frames.scene.notices import Notice, NoticeSpec
from tlcmatrix.frames.scene.scene import Scene

CANVAS = Stage(32, 8, parse_settings({}, Path()))
STOPPED = Now(500, 1_800_000_000)


def put(scene, name, now):
    layer = Layer.build(name, TextSpec(text="Hi"), Placement(lifetime=3600), "test", CANVAS)
    scene.put(layer.starting(now.monotonic_s))


def test_what_ended_during_a_power_cut_goes_when_ntp_corrects_the_clock():
    before, dimmer = Scene(), Dimmer(Scale(0.1, 20, 1.0))
    put(before, "old", STOPPED)
    for _ in range(2):
        before.notify(Notice.build(NoticeSpec(text="Hi", duration=3600), "test", CANVAS), STOPPED)
    booted = Now(20, STOPPED.unix_s + 20)
    after, _ = rebuilt(snapshot(before, dimmer, Library(), STOPPED), CANVAS, booted, pytest.fail)
    put(after, "new", booted)
    assert (list(after.layers), len(after.notices.queue)) == (["old", "new"], 2)

    assert after.expire(Now(21, STOPPED.unix_s + 86_400))
    assert (list(after.layers), after.notices.queue) == (["new"], [])
