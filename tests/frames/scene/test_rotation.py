"""Pages that change one at a time, on a clock that the test turns."""

import math

import pytest
from image_files import stage

from tlcmatrix.config.errors import NotFound, TooLarge
from tlcmatrix.frames.kinds.playlist import Page, Turn
from tlcmatrix.frames.kinds.progress import ProgressSpec
from tlcmatrix.frames.kinds.text import TextSpec
from tlcmatrix.frames.scene.layer import Layer, Now, Placement
from tlcmatrix.frames.scene.scene import Scene, composed

CANVAS = stage(panel={"color": "rgb"})
LONG = "The power is now {} watts"


def at(seconds):
    return Now(seconds, 1_800_000_000 + seconds)


class Sign:
    def __init__(self, *names):
        self.scene = Scene()
        for name in names:
            self.put(name, 0, duration=2)

    def pages(self, now_s):
        self.scene.expire(at(now_s))
        return self.scene.rotation("main", CANVAS, at(now_s))

    def put(self, name, now_s, text="", position=None, is_on_wall=False, **times):
        with self.pages(now_s) as pages:
            page = Page(name=name, content=TextSpec(text=text or name), **times)
            turn = Turn.of(name, page, page.content.build(pages.stage), pages.stage)
            pages.put(turn, position, "test")
            pages.is_on_wall = is_on_wall

    def show(self, spec, **placement):
        self.scene.show(Layer.build("main", spec, Placement(**placement), "test", CANVAS), at(0))

    def showing(self, *times_s):
        def name(now):
            self.scene.expire(now)
            return self.scene.page_name(now)

        return [name(at(now_s)) for now_s in times_s]

    def picture(self, now_s):
        self.scene.expire(now := at(now_s))
        parts = [(each, each.content.picture(each.moment(now))) for each in self.scene.visible()]
        return composed(parts, 32, 8)


def test_what_showed_becomes_the_first_page_in_its_region():
    sign = Sign()
    sign.show(ProgressSpec(percent=100), region="16,0,16,8")
    sign.put("a", 1001)
    assert sign.showing(1001, 1004.9, 1005.1, 1010.1) == ["progress", "progress", "a", "progress"]
    assert sign.picture(1016)[:, 16:].any()
    assert not sign.picture(1016)[:, :16].any()


def test_a_layers_lifetime_goes_with_its_content_and_not_with_the_new_page():
    sign = Sign()
    sign.show(TextSpec(text="Hi"), lifetime=3)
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
    with sign.pages(3) as pages:
        pages.remove("a")
        pages.order(["c", "b"])
    assert sign.showing(3, 3.9, 4.1, 11.1, 13.1) == ["b", "b", "first", "c", "b"]


def test_when_the_page_that_shows_goes_the_next_gets_its_whole_time():
    sign = Sign("a", "b", "c")
    with sign.pages(3) as pages:
        pages.remove("b")
    assert sign.showing(3, 4.9, 5.1) == ["c", "c", "a"]


def test_a_slide_goes_on_through_an_update():
    busy, calm = Sign("a", "b"), Sign("a", "b")
    for sign in (busy, calm):
        with sign.pages(0) as pages:
            pages.options["transition"] = "slide"
    busy.put("b", 2.1, duration=2)
    assert (busy.picture(2.26) == calm.picture(2.26)).all()
    assert (busy.picture(2.26) != busy.picture(2.4)).any()


def test_pages_turn_both_ways_and_by_name():
    sign = Sign("a", "b", "c")
    sign.scene.next_page(at(1), -1)
    assert sign.showing(1, 2.9, 3.1) == ["c", "c", "a"]
    with sign.pages(4) as pages:
        pages.go_to("b")
    assert sign.showing(4, 5.9, 6.1) == ["b", "b", "c"]


def test_a_held_page_stays_but_can_be_turned_and_the_rotation_goes_on_from_it():
    sign = Sign("a", "b", "c")
    with sign.pages(3) as pages:
        pages.is_held = True
    sign.put("a", 4, duration=2)
    assert sign.showing(4, 99) == ["b", "b"]
    assert sign.scene.holds_s(at(99)) == math.inf
    sign.scene.next_page(at(100))
    with sign.pages(200.5) as pages:
        pages.is_held = False
    assert sign.showing(200.5, 201.9, 202.1) == ["c", "c", "a"]


def test_a_page_goes_when_its_sender_is_quiet_and_the_last_takes_the_layer():
    sign = Sign()
    sign.put("a", 0, lifetime=10)
    sign.put("a", 9, lifetime=10)
    assert sign.scene.holds_s(at(12)) == 7
    assert sign.showing(18.9, 19) == ["a", None]
    assert sign.scene.layers == {}


def test_a_stale_page_is_marked_until_it_is_sent_again():
    sign = Sign()
    sign.put("a", 0, lifetime=10, when_stale="mark")
    fresh, stale = sign.picture(9), sign.picture(10)
    assert (stale[[0, -1]] == (255, 0, 0)).all()
    assert (stale[1:-1, 1:-1] == fresh[1:-1, 1:-1]).all()
    assert sign.scene.holds_s(at(11)) == math.inf
    sign.put("a", 12, lifetime=10, when_stale="mark")
    assert (sign.picture(12) == fresh).all()


def test_a_change_that_is_refused_half_way_changes_nothing():
    sign = Sign("a", "b")

    def change():
        with sign.pages(0) as pages:
            pages.remove("a")
            pages.order(["bb"])

    with pytest.raises(NotFound, match="Did you mean b"):
        change()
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
