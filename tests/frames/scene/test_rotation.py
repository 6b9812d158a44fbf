"""Pages that change one at a time, on a clock that the test turns."""

import math

import pytest
import signs

from tlcmatrix.config.errors import NotFound, TooLarge
from tlcmatrix.frames.asked.rotation import ordered, without_page
from tlcmatrix.frames.kinds.progress import ProgressSpec
from tlcmatrix.frames.kinds.text import TextSpec

LONG = "The power is now {} watts"


class Sign(signs.Sign):
    def __init__(self, *names):
        super().__init__()
        for name in names:
            self.put(name, 0, duration=2)

    def set_options(self, now_s, **options):
        self.change_main(lambda main: main.with_pages(main.pages, **options), now_s)


def test_what_showed_becomes_the_first_page_in_its_region():
    sign = Sign()
    sign.show("main", ProgressSpec(percent=100), region="16,0,16,8")
    sign.put("a", 1001)
    assert sign.showing(1001, 1004.9, 1005.1, 1010.1) == ["progress", "progress", "a", "progress"]
    assert sign.picture(1016)[:, 16:].any()
    assert not sign.picture(1016)[:, :16].any()


def test_a_layers_lifetime_goes_with_its_content_and_not_with_the_new_page():
    sign = Sign()
    sign.show("main", TextSpec(text="Hi"), lifetime=3)
    sign.put("a", 1)
    assert sign.showing(2.9, 3, 1000) == ["text", "a", "a"]


def test_updates_every_second_leave_the_rotation_alone():
    sign, seen = Sign("a", "b", "c"), []
    for second in range(12):
        sign.put("ab"[second % 2], second + 0.3, str(second), duration=2)
        seen += sign.showing(second + 0.5)
    assert "".join(seen) == "aabbcc" * 2


@pytest.mark.parametrize("others", [(), ("b",)])
def test_a_value_every_second_does_not_restart_the_scroll(others):
    busy, calm = Sign(), Sign()
    for sign in (busy, calm):
        sign.put("a", 0, LONG.format(333))
        for name in others:
            sign.put(name, 0)
    for second in (1, 2, 3):
        busy.put("a", second, LONG.format(str(second) * 3))
    assert busy.picture(3.21).any()
    assert (busy.picture(3.21) == calm.picture(3.21)).all()


def test_the_page_that_shows_keeps_its_time_when_others_come_go_and_move():
    sign = Sign("a", "b", "c")
    sign.put("first", 2.5, position=0, duration=7)
    sign.change_main(lambda main: ordered(without_page(main, "a"), ["c", "b"]), 3)
    assert sign.showing(3, 3.9, 4.1, 11.1, 13.1) == ["b", "b", "first", "c", "b"]


def test_when_the_page_that_shows_goes_the_next_gets_its_whole_time():
    sign = Sign("a", "b", "c")
    sign.change_main(lambda main: without_page(main, "b"), 3)
    assert sign.showing(3, 4.9, 5.1) == ["c", "c", "a"]


def test_a_slide_goes_on_through_an_update():
    busy, calm = Sign("a", "b"), Sign("a", "b")
    for sign in (busy, calm):
        sign.set_options(0, transition="slide")
    busy.put("b", 2.1, duration=2)
    assert (busy.picture(2.26) == calm.picture(2.26)).all()
    assert (busy.picture(2.26) != busy.picture(2.4)).any()


def test_a_page_that_is_turned_to_gets_its_whole_time():
    sign = Sign("a", "b", "c")
    sign.turn_to("c", 1)
    assert sign.showing(1, 2.9, 3.1) == ["c", "c", "a"]
    sign.turn_to("b", 4)
    assert sign.showing(4, 5.9, 6.1) == ["b", "b", "c"]


def test_a_held_page_stays_but_can_be_turned_and_the_rotation_goes_on_from_it():
    sign = Sign("a", "b", "c")
    sign.set_options(3, hold="b")
    sign.put("a", 4, duration=2)
    assert sign.showing(4, 99) == ["b", "b"]
    assert sign.holds_s(99) == math.inf
    sign.turn_to("c", 100)
    sign.set_options(200.5, hold=None)
    assert sign.showing(200.5, 201.9, 202.1) == ["c", "c", "a"]


def test_a_page_goes_when_its_sender_is_quiet_and_the_last_takes_the_layer():
    sign = Sign()
    sign.put("a", 0, lifetime=10)
    sign.put("a", 9, lifetime=10)
    assert sign.holds_s(12) == 7
    assert sign.showing(18.9, 19) == ["a", None]
    assert sign.asked.layers == {}


def test_a_stale_page_is_marked_until_it_is_sent_again():
    sign = Sign()
    sign.put("a", 0, lifetime=10, when_stale="mark")
    fresh, stale = sign.picture(9), sign.picture(10)
    assert (stale[[0, -1]] == (255, 0, 0)).all()
    assert (stale[1:-1, 1:-1] == fresh[1:-1, 1:-1]).all()
    assert sign.holds_s(11) == math.inf
    sign.put("a", 12, lifetime=10, when_stale="mark")
    assert (sign.picture(12) == fresh).all()


def test_a_change_that_is_refused_half_way_changes_nothing():
    sign = Sign("a", "b")
    with pytest.raises(NotFound, match="Did you mean b"):
        sign.change_main(lambda main: ordered(without_page(main, "a"), ["bb"]), 0)
    assert sign.showing(0, 2) == ["a", "b"]


def test_the_thirty_third_page_is_refused_but_one_can_be_replaced():
    sign = Sign(*map(str, range(32)))
    with pytest.raises(TooLarge, match="32 pages"):
        sign.put("more", 0)
    sign.put("0", 0, duration=9)
    assert sign.showing(8) == ["0"]


def test_the_pis_of_a_wall_show_the_same_page_however_late_each_got_it():
    signs = Sign(), Sign()
    for sign, late_s in zip(signs, (0, 1.3), strict=True):
        for name in "abc":
            sign.put(name, late_s, duration=2, is_on_wall=True)
    times_s = (6.1, 7.9, 8.1, 10.1)
    assert signs[0].showing(*times_s) == signs[1].showing(*times_s) == ["a", "a", "b", "c"]


@pytest.mark.parametrize("how", ["is removed", "expires"])
def test_the_pages_turn_again_when_the_held_one_goes(how):
    sign = Sign("a", "b", "c")
    sign.put("b", 0, duration=2, lifetime=10 if how == "expires" else None)
    sign.set_options(3, hold="b")
    if how == "is removed":
        sign.change_main(lambda main: without_page(main, "b"), 10)
    assert sign.showing(10, 12.1, 14.1) == ["c", "a", "c"]
