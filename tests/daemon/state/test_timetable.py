"""The schedule's presets, on a wall clock that the test sets."""

import time

import numpy as np
from daemons import eventually
from displays import open_display

from tlcmatrix.api.actions.presets import save_preset
from tlcmatrix.frames.kinds.text import TextSpec
from tlcmatrix.frames.scene.layer import Placement
from tlcmatrix.frames.scene.schedule import Schedule

MIDNIGHT_S = 20_000 * 86_400


def test_presets_come_and_go_with_their_periods_while_a_stream_keeps_painting(
    tmp_path, monkeypatch
):
    periods = [
        {"start": "07:00", "end": "09:00", "preset": "morning"},
        {"start": "08:00", "end": "08:30", "preset": "bus"},
    ]

    def main_text():
        display.stream(np.zeros((8, 32, 3), np.uint8), "test")
        return display.layer_spec("main").text

    monkeypatch.setattr(time, "time", lambda: MIDNIGHT_S)
    with open_display(tmp_path) as display:
        for name in ("morning", "bus", "usual"):
            display.show(TextSpec(text=name), "test")
            save_preset(display, name)
        display.set_schedule(Schedule(periods=periods, zone="UTC"))
        for hour, text in ((7, "morning"), (8, "bus"), (8.5, "morning"), (9, "usual")):
            monkeypatch.setattr(time, "time", lambda hour=hour: MIDNIGHT_S + hour * 3600)
            eventually(lambda text=text: main_text() == text)


def test_a_preset_that_no_longer_fits_is_a_problem_and_the_layers_stay(tmp_path, caplog):
    with open_display(tmp_path) as display:
        display.show(TextSpec(text="Far"), "test", placement=Placement(region="20,0,12,8"))
        save_preset(display, "wide")
        display.show(TextSpec(text="Hi"), "test")
    with open_display(tmp_path, panel={"width": 16}) as display:
        for _ in range(2):
            display.set_schedule(
                Schedule(periods=[{"start": "0:00", "end": "24:00", "preset": "wide"}])
            )
        (problem,) = display.status().problems
        assert "the preset wide" in problem
        assert display.status().showing == 'text "Hi"'
        display.set_schedule(Schedule(periods=[]))
        assert display.status().problems == []
    assert caplog.messages == [problem]
