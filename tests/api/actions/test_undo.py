"""Undo puts back what one change took away, and leaves later changes alone."""

import numpy as np
import pytest
from daemons import png
from displays import SetClock, open_display

from tlcmatrix.api.actions import backup, icons, layers, presets
from tlcmatrix.config.errors import NotFound, TooLarge
from tlcmatrix.frames.asked.level import BrightnessRequest
from tlcmatrix.frames.asked.notice_spec import NoticeSpec
from tlcmatrix.frames.asked.placement import Placement
from tlcmatrix.frames.asked.schedule import Schedule
from tlcmatrix.frames.core.blob import json_pieces
from tlcmatrix.frames.kinds.clock import ClockSpec
from tlcmatrix.frames.kinds.raw import RawSpec
from tlcmatrix.frames.kinds.text import TextSpec


@pytest.fixture
def display(tmp_path):
    with open_display(tmp_path, SetClock()) as opened:
        for name in "abc":
            opened.page(name, name, lifetime=100)
        yield opened


def say(display, text, layer="main"):
    return display.show(TextSpec(text=text), "test", layer)


def layer_names(display):
    return [layer.name for layer in display.status().layers]


def test_the_command_line_says_how_to_get_the_pages_back_and_does_it(daemon):
    for name in ("bus", "rain"):
        daemon.put(f"/v1/pages/{name}", {"text": name})
    assert "`tlcmatrix undo` brings them back" in daemon.cli("text", "Hi").stderr
    assert "the page bus, the page rain" in daemon.cli("undo", "--list").stdout.splitlines()[0]
    assert daemon.cli("undo").stdout == "Brought back the page bus, the page rain.\n"
    assert [page["name"] for page in daemon.status()["pages"]] == ["bus", "rain"]


def test_pages_come_back_with_their_own_deadlines_and_a_later_page_stays(display):
    say(display, "Hi")
    display.pass_time(40)
    display.page("later", "Later")
    display.undo(None)
    pages = display.status().pages
    assert [(page.name, page.remaining_s) for page in pages] == [
        ("a", 60), ("b", 60), ("c", 60), ("later", None)
    ]  # fmt: skip


def test_a_removed_page_comes_back_to_its_place_and_an_update_of_another_stays(display):
    display.remove_page("b")
    display.page("a", "new")
    display.undo(None)
    assert [page.summary for page in display.status().pages] == [
        'text "new"', 'text "b"', 'text "c"'
    ]  # fmt: skip


def test_a_page_that_was_sent_again_meanwhile_keeps_its_newer_value(display):
    display.remove_page("b")
    display.page("b", "newer")
    display.undo(None)
    assert display.status().pages[-1].summary == 'text "newer"'


def test_a_senders_updates_are_no_changes_but_another_senders_are(display):
    for number in range(30):
        display.page("a", f"value {number}")
        say(display, "word " * number + "!", "ticker")
    with pytest.raises(NotFound, match="nothing to undo"):
        display.undo(None)
    display.page("a", "Other", source="mqtt")
    assert display.undo(None).lost == "the page a"


def test_a_feed_of_messages_does_not_push_out_the_pages_that_it_replaced(display):
    for number in range(30):
        say(display, f"{number} W")
    assert len(display.undoable()) == 1
    for number in range(30):
        say(display, "la" * (number + 1))
    assert len(display.undoable()) == 10
    display.undo(display.undoable()[-1].id)
    assert display.page_names() == ["a", "b", "c"]


def test_it_keeps_the_last_ten(display):
    for number in range(12):
        say(display, "x", f"l{number}")
    for number in range(12):
        layers.remove_layer(display, f"l{number}")
    while display.undoable():
        display.undo(None)
    assert layer_names(display) == ["main", *(f"l{number}" for number in range(2, 12))]


def test_it_keeps_only_what_fits_in_memory(tmp_path):
    with open_display(tmp_path, canvas={"width": 1024, "height": 1024}) as display:
        for level in range(6):
            display.show(RawSpec(data=bytes([level]) * (3 << 20), format="rgb24"), "test")
            layers.clear(display)
        assert len(display.undoable()) == 3  # of 3.1 MB each


def test_a_clock_comes_back_in_its_region(display):
    display.show(ClockSpec(), "test", placement=Placement(region="8,0,24,8"))
    say(display, "Hi")
    display.undo(None)
    assert [(each.summary, each.region) for each in display.status().layers] == [
        ("clock", "8,0,24,8")
    ]


def test_clear_is_undone_with_the_layers_in_their_order_and_the_held_notice(display):
    for name in ("under", "over"):
        say(display, name, name)
    display.notify(NoticeSpec(text="Door", hold=True), "test")
    layers.remove_layer(display, "under")
    layers.clear(display)
    for _ in range(2):
        display.undo(None)
    assert layer_names(display) == ["main", "under", "over"]
    assert display.status().showing == 'text "Door"'


def test_icons_presets_and_the_schedule_come_back(display):
    old, new = (png(np.full((8, 8), level)) for level in (255, 99))
    schedule = Schedule(periods=[{"start": "01:00", "end": "02:00", "percent": 5}])
    icons.put_icon(display, "dot", old)
    presets.save_preset(display, "day")
    display.set_schedule(schedule)
    before = display.asked
    icons.put_icon(display, "dot", new)
    presets.remove_preset(display, "day")
    display.set_schedule(Schedule(periods=[]))
    assert [change.lost for change in display.undoable()] == [
        "the schedule", "the preset day", "the icon dot"
    ]  # fmt: skip
    for _ in range(3):
        display.undo(None)
    assert display.asked == before


def test_a_restore_and_a_preset_are_undone_whole(display):
    presets.save_preset(display, "day")
    data = b"".join(json_pieces(display.snapshot()))
    display.page("a", "changed")
    say(display, "!", "badge")
    display.set_brightness(BrightnessRequest(percent=20))
    before = display.snapshot()
    for change in (
        lambda: backup.restore_backup(display, data),
        lambda: presets.show_preset(display, "day"),
    ):
        change()
        assert layer_names(display) == ["main"]
        display.undo(None)
        assert display.snapshot() == before


def test_undoing_a_restore_leaves_the_brightness_and_the_icons_that_came_after_it(display):
    icons.put_icon(display, "restored", png([[1]]))
    saved = b"".join(json_pieces(display.snapshot()))
    icons.remove_icon(display, "restored")
    icons.put_icon(display, "removed", png([[2]]))
    backup.restore_backup(display, saved)
    restore = display.undoable()[0]
    later = {"restored": png([[3]]), "removed": png([[4]])}
    for name, file in later.items():
        icons.put_icon(display, name, file)
    display.set_brightness(BrightnessRequest(percent=30))
    display.undo(restore.id)
    assert (display.asked.icons, display.brightness().percent) == (later, 30)


def test_an_undo_that_does_not_fit_is_refused_and_can_be_tried_again(display):
    display.remove_page("a")
    for number in range(30):
        display.page(f"p{number}", "x")
    (change,) = display.undoable()
    with pytest.raises(TooLarge, match="limit is 32"):
        display.undo(None)
    display.remove_page("p0")
    display.undo(change.id)
    assert display.page_names()[0] == "a"
