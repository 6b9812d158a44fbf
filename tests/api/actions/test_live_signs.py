"""Hours, values, stale data and timers, on a clock that the test turns."""

import json
from datetime import datetime

import numpy as np
import pytest
from displays import NOON_UNIX_S, SetClock, open_display

from tlcmatrix.api.actions.table import perform
from tlcmatrix.api.actions.values import list_values
from tlcmatrix.config.errors import NotFound, TooLarge, UserError
from tlcmatrix.frames.asked.schedule import Schedule
from tlcmatrix.frames.core.color import over
from tlcmatrix.frames.core.content import Moment
from tlcmatrix.frames.kinds.chart import ChartSpec
from tlcmatrix.frames.kinds.group import GroupSpec
from tlcmatrix.frames.kinds.progress import ProgressSpec
from tlcmatrix.frames.kinds.text import TextSpec
from tlcmatrix.frames.kinds.timer import TimerSpec

RGB = {"panel": {"color": "rgb"}}
LONG = "Trains to the coast leave in {} minutes"


@pytest.fixture
def clock():
    return SetClock()


@pytest.fixture
def display(tmp_path, clock):
    with open_display(tmp_path, clock, **RGB) as display:
        display.set_schedule(Schedule(periods=(), zone="Europe/Berlin"))
        yield display


def send(display, command, payload=""):
    perform(display, command, payload.encode(), "test")


def drawn(display, spec):
    return over(spec.build(display.canvas).picture(Moment(0, 0)), np.zeros(3, np.uint8))


def reads(display, text, **style):
    return np.array_equal(display.picture(), drawn(display, TextSpec(text=text, **style)))


def go_to(display, iso):
    display.pass_time(datetime.fromisoformat(iso).timestamp() - display.clock.unix_s)


@pytest.mark.parametrize(
    ("when", "due", "not_due"),
    [
        ({"start": "09:00", "end": "18:00", "days": "mon-fri"}, "01-18T09:00+01", "01-18T18:00+01"),
        ({"days": "sat"}, "01-16T23:59+01", "01-17T00:00+01"),
        ({"start": "22:00", "end": "02:00", "days": "fri"}, "01-16T01:59+01", "01-16T22:30+01"),
        ({"dates": "12-27..01-16"}, "01-16T12:00+01", "01-17T00:00+01"),
        (
            {"dates": ["2027-12-31"], "start": "23:00", "end": "01:00"},
            "12-31T23:59+01",
            "12-31T22:59+01",
        ),
        ({"except": "12-24..12-26"}, "12-23T23:59+01", "12-26T23:59+01"),
        ({"start": "09:00", "end": "10:00"}, "03-28T07:00+00", "03-28T08:00+00"),
        ([{"days": "mon"}, {"days": "wed"}], "01-20T12:00+01", "01-21T12:00+01"),
    ],
)
def test_a_page_keeps_its_hours_and_otherwise_fills_the_rest(display, when, due, not_due):
    display.page("open", "Open", when=when)
    display.page("shut", "Shut", when="otherwise")
    for time, text in sorted([(due, "Open"), (not_due, "Shut")]):
        go_to(display, f"2027-{time}:00")
        assert reads(display, text)
        assert [page.waiting for page in display.status().pages] == [text != "Open", text == "Open"]


def test_otherwise_names_the_pages_that_keep_it_from_ever_showing(display):
    display.page("queue", "No 1")
    display.page("open", "Open", when={"days": "mon"})
    assert display.page("shut", "Shut", when="otherwise").unseen.endswith("always are: queue.")


def test_with_no_page_due_the_status_says_when_the_next_is(display):
    hours = {"start": "09:00", "end": "12:00", "days": "mon-fri", "except": "2027-01-18"}
    assert display.page("open", "Open", when=hours).next_due == "2027-01-19T09:00"
    assert display.status().dark == "No page is due. The next is open, on Tue 2027-01-19 at 09:00."
    assert not display.picture().any()
    assert display.page("old", "Old", when={"dates": "2020-01-01"}).unseen == "Its dates are over."


@pytest.mark.parametrize(
    "dates", ["13-01", "2027-02-30", "2027-02-02..2027-01-01", "01-01..2027-02-02"]
)
def test_impossible_dates_are_refused(display, dates):
    with pytest.raises(UserError, match=r"when\.dates"):
        send(display, "page/a", f'{{"text": "A", "when": {{"dates": "{dates}"}}}}')


def test_a_dated_period_beats_a_weekly_one(display):
    weekly = {"start": "10:00", "end": "20:00", "percent": 10}
    display.set_schedule(Schedule(periods=[weekly, {"dates": "01-15", "percent": 60}], zone="UTC"))
    assert display.brightness().percent == 60
    display.pass_time(86_400)
    assert display.brightness().percent == 10


def test_a_template_follows_its_value_takes_its_colour_and_never_shows_old_data(display):
    display.page("temp", template="{temp:.0f}°", colors="0=lime,25=orange")
    assert reads(display, "--°")
    for value, text, color in (
        ("21.53", "22°", "lime"),
        ("25", "25°", "orange"),
        ("-3", "-3°", "white"),
    ):
        send(display, "value/temp?lifetime=10m", value)
        assert reads(display, text, color=color)
    display.pass_time(600)
    assert reads(display, "--°")
    assert "The value temp is stale" in display.status().problems[0]


def test_add_counts_from_0_and_a_text_stays_literal(display):
    display.show(TextSpec(template="{a}"), "test")
    for _ in range(10):
        send(display, "value/a", '{"add": 0.1}')
    assert reads(display, "1")
    send(display, "value/a", '"{a}"')
    assert reads(display, "{a}")
    with pytest.raises(UserError, match="is a text"):
        send(display, "value/a?add=1")
    send(display, "value/a")
    assert reads(display, "--")
    send(display, "undo")
    assert reads(display, "{a}")


def test_a_bar_and_a_chart_follow_a_value(display):
    for value in (10, 80, 50):
        send(display, "value/load", str(value))
    display.show(ProgressSpec(value="load", colors=[[50, "red"]]), "test")
    assert np.array_equal(display.picture(), drawn(display, ProgressSpec(percent=50, color="red")))
    display.show(ChartSpec(value="load"), "test")
    assert np.array_equal(display.picture(), drawn(display, ChartSpec(values=[10, 80, 50])))
    send(display, "value/load", "unavailable")
    assert np.flatnonzero(display.picture()[4, :, 0]).tolist() == [13, 14, 15, 17, 18, 19]


def test_an_update_builds_only_what_uses_it_and_restarts_no_scroll(display):
    display.page("bus", template=LONG.format("{bus}"), duration=60)
    display.page("other", template="{other}")
    other = display.sign.scene.layers["main"].content.turns[1].content
    display.pass_time(1)
    before = display.picture()
    send(display, "value/bus", "12")
    assert np.array_equal(display.picture(), before)
    assert display.sign.scene.layers["main"].content.turns[1].content is other


@pytest.mark.parametrize(
    "content",
    [
        lambda number: TextSpec(text=LONG.format(number)),
        lambda number: GroupSpec(
            parts=[
                {"content": {"kind": "text", "text": LONG}},
                {"content": {"kind": "progress", "percent": number / 100}, "region": "0,7,32,1"},
            ]
        ),
    ],
    ids=["text", "group"],
)
def test_a_scroll_goes_on_when_only_a_number_or_another_part_changes(display, content):
    display.show(content(9), "test")
    display.pass_time(1)
    before = display.picture()
    display.show(content(10), "test")
    assert np.array_equal(display.picture(), before)


def test_the_values_and_their_history_are_limited(display):
    for number in range(200):
        send(display, f"value/v{number}", "1")
        send(display, "value/v0", str(number))
    with pytest.raises(TooLarge, match="200 values"):
        send(display, "value/more", "1")
    assert display.asked.values["v0"].reading.history == tuple(range(72, 200))


def test_expires_holds_however_often_it_is_sent_and_other_content_can_stand_in(display):
    stale = {"kind": "text", "text": "None"}
    for _ in range(2):
        display.page("bus", "12:05", expires="2027-01-15T12:05Z", lifetime=3600, when_stale=stale)
        display.page("gone", "Gone", expires=NOON_UNIX_S + 100)
        display.pass_time(200)
    assert display.page_names() == ["bus"]
    assert reads(display, "None")


def test_a_scheduled_presets_expired_page_stays_gone(display):
    display.page("sale", "Sale", expires="2027-01-15T12:30Z")
    send(display, "save-preset", "day")
    display.set_schedule(Schedule(periods=[{"start": "09:00", "end": "18:00", "preset": "day"}]))
    display.pass_time(12 * 3600)
    display.pass_time(12 * 3600)
    assert display.page_names() == []


@pytest.mark.parametrize(
    ("color", "background"), [("rgb", "red"), ("mono", None), ("mono", "white")]
)
def test_the_stale_mark_shows_on_any_ground_and_spares_the_letters(
    tmp_path, clock, color, background
):
    with open_display(tmp_path, clock, panel={"color": color}) as display:
        style = {"background": background, "color": "black" if background else "white"}
        display.page("a", "HIgh", lifetime=10, when_stale="mark", **style)
        fresh = display.picture()
        display.pass_time(10)
        is_changed = (display.picture() != fresh).any(axis=2)
        is_letter = (fresh != fresh[0, 0]).any(axis=2)
    assert is_changed.sum() > 40
    assert not (is_changed & is_letter).any()


def test_a_timer_counts_down_through_turns_of_the_pages_and_then_says_its_text(display):
    display.page("tea", content={"kind": "timer", "duration": "5m", "done": "Tea"}, duration=1)
    assert reads(display, "5:00")
    display.page("other", "Other", duration=1)
    for seconds, text in ((62, "3:58"), (236, "0:02"), (2, "Tea")):
        display.pass_time(seconds)
        assert reads(display, text)


def test_a_game_clock_pauses_resets_and_ignores_a_clock_that_is_set(display, clock):
    display.show(TimerSpec(duration=600, name="game", paused=True), "test")
    steps = [("", "10:00"), ("start", "9:30"), ("toggle", "9:30"), ("toggle", "9:00")]
    for action, text in [*steps, ("pause", "9:00"), ("resume", "8:30")]:
        if action:
            send(display, "timer/game", action)
        display.pass_time(30)
        assert reads(display, text)
    clock.unix_s += 3600
    display.pass_time(1)
    assert reads(display, "8:29")
    send(display, "timer/game", '{"action": "reset"}')
    display.pass_time(1)
    assert reads(display, "9:59")
    with pytest.raises(NotFound, match="timers are: game"):
        send(display, "timer/gmae", "pause")


@pytest.mark.parametrize(
    ("fields", "text"),
    [
        ({"until": "2027-01-15T13:00:01Z"}, "1:00:00"),
        ({"until": "2027-01-18T16:30+01:00"}, "3d 3h"),
        ({"since": "2027-01-15T11:58Z"}, "2:01"),
        ({}, "0:01"),
    ],
)
def test_a_timer_counts_to_a_time_since_one_or_from_its_start(display, fields, text):
    display.show(TimerSpec(**fields, size=5), "test")
    display.pass_time(1)
    assert reads(display, text, size=5)


def test_sent_again_a_timer_starts_afresh_unless_it_has_a_name(display):
    for name, text in ((None, "1:00"), ("tea", "0:50")):
        for _ in range(2):
            display.pass_time(10)
            display.show(TimerSpec(duration=60, name=name), "test")
        assert reads(display, text)


def test_a_values_chart_keeps_its_past_through_a_restart(tmp_path, clock):
    with open_display(tmp_path, clock, **RGB) as display:
        for number in "1946":
            send(display, "value/a", number)
        display.show(ChartSpec(value="a"), "test")
    with open_display(tmp_path, clock, **RGB) as display:
        assert np.array_equal(display.picture(), drawn(display, ChartSpec(values=[1, 9, 4, 6])))


def test_all_of_it_comes_back_after_a_restart(tmp_path, clock):
    with open_display(tmp_path, clock, **RGB) as display:
        send(display, "value/a?lifetime=100", "7")
        display.page("later", "Later", when={"dates": "2030-01-01", "except": "02-02"})
        display.page("tea", content={"kind": "timer", "duration": 300})
        display.pass_time(20)
    clock.unix_s += 40
    with open_display(tmp_path, clock, **RGB) as display:
        assert reads(display, "4:00")
        assert [(each.value, each.remaining_s) for each in list_values(display)] == [(7, 40)]
        assert display.status().pages[0].next_due == "2030-01-01T00:00"


@pytest.mark.parametrize(
    ("spec", "layer", "reason"),
    [
        (TextSpec(text="Hi", color="black"), {}, "letters are black"),
        (TextSpec(text=" "), {}, "empty"),
        (TextSpec(text="Hi"), {"opacity": 0}, "opacity is 0"),
        (TextSpec(text=LONG, repeat=1), {}, "`repeat`"),
    ],
)
def test_a_dark_panel_has_its_reason(display, spec, layer, reason):
    send(display, "layer/main", json.dumps({"content": spec.model_dump()} | layer))
    display.pass_time(60)
    assert reason in display.status().dark
