"""No read waits for a paint, and every kind of change is saved."""

import threading

import numpy as np
import pytest
from daemons import png
from displays import open_display

from tlcmatrix.api.actions.table import perform
from tlcmatrix.daemon.panel.panel import Panel
from tlcmatrix.frames.kinds.text import TextSpec


def test_the_status_and_the_picture_are_read_while_a_paint_is_stuck(tmp_path, monkeypatch):
    is_painting, may_end = threading.Event(), threading.Event()

    def stuck(*_):
        is_painting.set()
        assert may_end.wait(20)

    with open_display(tmp_path) as display:
        monkeypatch.setattr(Panel, "light_at", stuck)
        changer = threading.Thread(target=display.show, args=(TextSpec(text="Hi"), "test"))
        changer.start()
        assert is_painting.wait(20)
        assert display.status().showing == "nothing"
        assert display.light().shape == display.picture().shape
        assert len(display.snapshot().layers) == 1
        assert changer.is_alive()
        may_end.set()
        changer.join()
        assert display.status().problems == []


@pytest.mark.parametrize(
    ("command", "payload"),
    [
        ("text", b"Ho"),
        ("layer/bar", b""),
        ("page/a", b""),
        ("page/c", b"C"),
        ("pages", b'{"order": ["b"]}'),
        ("pages", b'{"hold": true}'),
        ("notice?hold=true", b"Door"),
        ("dismiss", b""),
        ("icon/dot", b""),
        ("save-preset", b"night"),
        ("show-preset", b"day"),
        ("remove-preset", b"day"),
        ("clear", b""),
        ("toggle", b""),
        ("schedule", b'{"periods": [{"start": "1:00", "end": "2:00", "percent": 5}]}'),
    ],
)
def test_each_change_alone_outlives_a_restart(tmp_path, command, payload):
    def kept(display):
        return display.snapshot().model_dump(exclude={"notices": {"__all__": {"started_unix_s"}}})

    with open_display(tmp_path) as display:
        perform(display, "save-preset", b"day", "test")
        for name in ("page/a", "page/b", "text?layer=bar", "notice?hold=true"):
            perform(display, name, b"Hi", "test")
        perform(display, "icon/dot", png(np.full((8, 8), 255)), "test")
        before = kept(display)
    with open_display(tmp_path) as display:
        perform(display, command, payload, "test")
        after = kept(display)
    with open_display(tmp_path) as display:
        assert kept(display) == after != before
