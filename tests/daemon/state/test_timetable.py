"""The schedule's presets, on a clock that the test sets. It starts at noon."""

import threading

import numpy as np
import pytest
from daemons import eventually, png
from displays import SetClock, open_display

from tlcmatrix.api.actions.presets import save_preset
from tlcmatrix.config.errors import Busy, TooLarge
from tlcmatrix.frames.asked.placement import Placement
from tlcmatrix.frames.asked.schedule import Schedule
from tlcmatrix.frames.images.decode import decode
from tlcmatrix.frames.images.where import decoding_with
from tlcmatrix.frames.kinds.image import ImageSpec
from tlcmatrix.frames.kinds.text import TextSpec

HOUR_S = 3600
NIGHT = {"start": "22:00", "end": "07:00", "preset": "night"}


def schedule(*periods):
    return Schedule(periods=periods, zone="UTC")


def summaries(display):
    return {page.name: page.summary for page in display.status().pages}


@pytest.fixture
def display(tmp_path):
    with open_display(tmp_path, SetClock()) as opened:
        yield opened


def test_presets_come_and_go_with_their_periods_while_a_stream_keeps_painting(display):
    def main_text():
        display.stream(np.zeros((8, 32, 3), np.uint8), "test")
        return display.asked.spec_of("main").text

    for name in ("lunch", "bus", "usual"):
        display.show(TextSpec(text=name), "test")
        save_preset(display, name)
    lunch = {"start": "13:00", "end": "15:00", "preset": "lunch"}
    display.set_schedule(schedule(lunch, {"start": "14:00", "end": "14:30", "preset": "bus"}))
    for hours, text in ((1, "lunch"), (1, "bus"), (0.5, "lunch"), (0.5, "usual")):
        display.clock.advance(hours * HOUR_S)
        eventually(lambda text=text: main_text() == text)


def test_a_preset_that_no_longer_fits_is_a_problem_and_the_layers_stay(tmp_path, caplog):
    with open_display(tmp_path) as display:
        display.show(TextSpec(text="Far"), "test", placement=Placement(region="20,0,12,8"))
        save_preset(display, "wide")
        display.show(TextSpec(text="Hi"), "test")
    with open_display(tmp_path, panel={"width": 16}) as display:
        for _ in range(2):
            display.set_schedule(schedule({"start": "0:00", "end": "24:00", "preset": "wide"}))
        (problem,) = display.status().problems
        assert "the preset wide" in problem
        assert display.status().showing == 'text "Hi"'
        display.set_schedule(schedule())
        assert display.status().problems == []
    assert caplog.messages == [problem]


def test_a_periods_preset_ends_even_if_the_next_one_cannot_show(tmp_path):
    clock = SetClock()
    with open_display(tmp_path, clock) as display:
        display.show(TextSpec(text="Far"), "test", placement=Placement(region="20,0,12,8"))
        save_preset(display, "wide")
        for text in ("lunch", "usual"):
            display.show(TextSpec(text=text), "test")
            save_preset(display, text)
    with open_display(tmp_path, clock, panel={"width": 16}) as display:
        lunch = {"start": "11:00", "end": "13:00", "preset": "lunch"}
        display.set_schedule(schedule(lunch, {"start": "13:00", "end": "15:00", "preset": "wide"}))
        assert display.status().showing == 'text "lunch"'
        display.pass_time(2 * HOUR_S)
        eventually(lambda: display.status().showing == 'text "usual"')


def begin_the_night(display, **options):
    display.page("moon", "Moon")
    save_preset(display, "night")
    display.remove_page("moon")
    for name in ("temp", "old"):
        display.page(name, "1")
    display.set_schedule(schedule(NIGHT | options))
    display.pass_time(11 * HOUR_S)
    assert display.status().page == "moon"


def test_what_is_sent_at_night_shows_at_once_and_is_there_in_the_morning(display):
    begin_the_night(display)
    display.page("temp", "2")
    display.page("new", "3")
    display.remove_page("old")
    assert list(summaries(display)) == ["moon", "temp", "new"]
    display.pass_time(9 * HOUR_S)
    assert summaries(display) == {"temp": 'text "2"', "new": 'text "3"'}


def test_in_an_exclusive_period_what_is_sent_waits_even_through_a_restart(tmp_path):
    clock = SetClock()
    with open_display(tmp_path, clock) as display:
        begin_the_night(display, exclusive=True)
        moon = display.picture()
        assert "waits for that period's end" in display.page("temp", "2").unseen
        assert "waits" in display.show(TextSpec(text="!"), "test", "badge").unseen
        assert display.snapshot().interlude.exclusive
    with open_display(tmp_path, clock) as display:
        for _ in range(4):
            display.pass_time(4)
            assert (display.picture() == moon).all()
        display.pass_time(9 * HOUR_S)
        assert summaries(display) == {"temp": 'text "2"', "old": 'text "1"'}
        assert [layer.name for layer in display.status().layers] == ["main", "badge"]


def test_the_layers_that_wait_for_the_morning_count_against_the_limit(display):
    begin_the_night(display, exclusive=True)
    for number in range(15):
        display.show(TextSpec(text="!"), "test", f"l{number}")
    with pytest.raises(TooLarge, match="16 layers"):
        display.show(TextSpec(text="!"), "test", "more")


def test_the_picture_goes_on_while_a_preset_waits_for_a_busy_decoder(display):
    refusals, is_decoding, may_end = [Busy("Full.")], threading.Event(), threading.Event()

    def slow(file, job, _):
        if refusals:
            raise refusals.pop()
        is_decoding.set()
        may_end.wait(20)
        return decode(file, job)

    display.show(ImageSpec(data=png(np.full((8, 32), 255))), "test")
    save_preset(display, "night")
    display.show(TextSpec(text="A long message that scrolls"), "test")
    display.show(TextSpec(text="A long message that scrolls on"), "test")
    display.set_schedule(schedule(NIGHT))
    with decoding_with(slow):
        display.clock.advance(11 * HOUR_S)
        assert is_decoding.wait(20)
        before = display.picture()
        display.clock.advance(1)
        eventually(lambda: (display.picture() != before).any())
        may_end.set()
        eventually(lambda: display.picture().all() and not display.status().problems)


def test_a_still_picture_is_dimmed_when_its_period_begins(display):
    display.show(TextSpec(text="Hi"), "test")
    display.set_schedule(schedule({"start": "12:01", "end": "13:00", "percent": 10}))
    display.clock.advance(60)
    eventually(lambda: display.brightness().percent == 10)


def test_before_the_time_is_set_the_schedule_waits_and_the_status_says_so(tmp_path):
    with open_display(tmp_path, SetClock(unix_s=30)) as display:
        display.set_schedule(schedule({"start": "00:00", "end": "24:00", "percent": 10}))
        display.page("clock", content={"kind": "clock"})
        dashes = display.picture()
        assert display.brightness().percent == 100
        assert "time is not set" in display.status().problems[0]
        display.pass_time(60)
        assert (display.picture() == dashes).all()
        display.clock.unix_s = SetClock().unix_s
        display.pass_time(1)
        assert (display.brightness().percent, display.status().problems) == (10, [])
        assert dashes.sum() < display.picture().sum() / 2
