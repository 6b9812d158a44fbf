"""What cannot be built is parked, and what was accepted always loads again."""

import json
import threading
from collections import Counter

import numpy as np
import pytest
from daemons import eventually, png
from displays import SetClock, open_display, settings_in
from made_files.bdf_files import bdf
from made_files.image_files import animated, noise

from tlcmatrix.api.actions import icons, layers, presets
from tlcmatrix.api.actions.backup import restore_backup
from tlcmatrix.api.parsing import json_values, validated
from tlcmatrix.config.errors import TooLarge, Unavailable, UserError
from tlcmatrix.daemon.state import keeper
from tlcmatrix.frames.asked.notice_spec import NoticeSpec
from tlcmatrix.frames.asked.placement import Placement
from tlcmatrix.frames.core import memory_budget
from tlcmatrix.frames.core.blob import json_pieces
from tlcmatrix.frames.images.decode import decode
from tlcmatrix.frames.images.where import decoding_with
from tlcmatrix.frames.kinds.clock import ClockSpec
from tlcmatrix.frames.kinds.effect import EffectSpec
from tlcmatrix.frames.kinds.text import TextSpec

FAR_RIGHT = {
    "kind": "group",
    "parts": [{"content": {"kind": "text", "text": "Far"}, "region": "20,0,12,8"}],
}


def parked(display):
    return [page.name for page in display.status().pages if page.parked]


def backup_of(display):
    return b"".join(json_pieces(display.snapshot()))


def test_a_page_whose_font_has_gone_is_parked_alone_and_comes_back_with_it(tmp_path):
    (tmp_path / "fonts").mkdir()
    font = tmp_path / "fonts" / "own.bdf"
    font.write_bytes(glyphs := bdf({"A": ["##", "##"]}))
    with open_display(tmp_path, fonts={"dir": "fonts"}) as display:
        for name in "abc":
            display.page(name, "A", font="own" if name == "b" else None)
    font.unlink()
    with open_display(tmp_path, fonts={"dir": "fonts"}) as display:
        display.page("d", "D")
        assert (display.page_names(), parked(display)) == (list("abcd"), ["b"])
        assert "The page b is parked" in display.status().problems[0]
        display.previous_page()
        display.previous_page()
        display.previous_page()
        assert display.status().page == "a"
        restore_backup(display, backup_of(display))
        font.write_bytes(glyphs)
        eventually(lambda: not parked(display) and not display.status().problems)


def test_a_narrower_panel_parks_what_is_off_it_and_a_wider_one_is_as_it_was(tmp_path):
    with open_display(tmp_path, SetClock()) as display:
        display.page("photo", content={"kind": "image", "data": png(noise(80, 320, 3))})
        display.page("far", content=FAR_RIGHT)
        display.show(TextSpec(text="."), "test", "dot", Placement(region="30,0,2,8"))
        before = display.picture()
        display.reconfigure(settings_in(tmp_path, panel={"width": 16}))
        assert parked(display) == ["far"]
        assert [layer.parked for layer in display.status().layers] == [False, True]
        display.page("more", "Hi")
    with open_display(tmp_path, SetClock()) as display:
        assert (display.picture() == before).all()
        assert display.status().problems == []


def test_a_parked_notice_lets_the_next_one_show(tmp_path):
    with open_display(tmp_path) as display:
        display.notify(NoticeSpec(content=FAR_RIGHT, hold=True), "test")
        display.notify(NoticeSpec(text="Next", hold=True), "test")
        display.reconfigure(settings_in(tmp_path, panel={"width": 16}))
        assert [(each.parked, each.showing) for each in display.status().notices] == [
            (True, False), (False, True)
        ]  # fmt: skip


def drawing(seed):
    return {"kind": "drawing", "shapes": [{"pixel": [seed, y]} for y in range(450)]}


def charts(seed):
    values = np.random.default_rng(seed).random((2, 4096)).tolist()
    return {"kind": "group", "parts": [{"content": {"kind": "chart", "values": v}} for v in values]}


@pytest.mark.parametrize("content", [drawing, charts])
def test_a_full_sign_loads_again_and_takes_back_all_that_it_gives(tmp_path, content):
    with open_display(tmp_path) as display:
        for number in range(32):
            display.page(f"p{number}", content=content(number))
    with open_display(tmp_path) as display:
        assert (len(display.page_names()), parked(display)) == (32, [])
        restore_backup(display, backup_of(display))
        given = layers.read_layer(display, "main").model_dump_json()
        layers.put_layer(
            display, "main", validated(layers.LayerRequest, json_values(given)), "test"
        )
        with pytest.raises(TooLarge, match=r"limit is 18 MB|18,000 parts"):
            layers.put_layer(
                display, "x", validated(layers.LayerRequest, json_values(given)), "test"
            )


def test_as_many_presets_as_were_accepted_load_again(tmp_path):
    with open_display(tmp_path) as display:
        for number in range(32):
            display.page(f"p{number}", "Hi")
        for number in range(15):
            display.show(TextSpec(text="Hi"), "test", f"l{number}")
        for number in range(32):
            presets.save_preset(display, f"s{number}")
    with open_display(tmp_path) as display:
        restore_backup(display, backup_of(display))
        assert len(display.status().presets) == 32


def test_a_state_past_the_limits_opens_whole_and_can_be_made_smaller(tmp_path):
    with open_display(tmp_path) as display:
        icons.put_icon(display, "dot", png([[255]]))
    path = tmp_path / "state" / "state.json"
    state = json.loads(path.read_text())
    state["icons"] = dict.fromkeys("abc", state["icons"]["dot"] + "A" * 800_000)
    path.write_text(json.dumps(state).replace("=", "A"))
    with open_display(tmp_path) as display:
        icons.remove_icon(display, "a")
        assert list(display.asked.icons) == ["b", "c"]


def test_an_icon_that_would_cost_a_page_its_place_is_refused(tmp_path):
    with open_display(tmp_path) as display:
        icons.put_icon(display, "mine", narrow := png(np.full((8, 2), 255)))
        display.show(TextSpec(text="1", icon="mine"), "test", placement=Placement(region="0,0,9,8"))
        with pytest.raises(UserError, match="The layer main: An icon leaves no room"):
            icons.put_icon(display, "mine", png(np.full((8, 8), 255)))
        assert display.asked.icons == {"mine": narrow}


def test_a_page_that_is_parked_already_does_not_keep_its_icon_from_being_replaced(tmp_path):
    with open_display(tmp_path) as display:
        icons.put_icon(display, "mine", png(np.full((8, 8), 255)))
        display.page("a", "1", icon="mine")
        display.reconfigure(settings_in(tmp_path, panel={"width": 8}))
        assert parked(display) == ["a"]
        icons.put_icon(display, "mine", other := png(np.full((8, 8), 99)))
        assert (display.asked.icons, parked(display)) == ({"mine": other}, ["a"])


def animation(seed):
    """It keeps a little over 100 kB."""
    return {"kind": "image", "data": animated(noise(100, 8, 32, 4, seed=seed), "PNG")}


def test_pages_that_come_in_one_request_share_the_memory_for_content(tmp_path, monkeypatch):
    def put_playlist(count):
        pages = [{"content": animation(10 * count + seed)} for seed in range(count)]
        body = validated(layers.LayerRequest, {"content": {"kind": "playlist", "pages": pages}})
        layers.put_layer(display, "main", body, "test")

    monkeypatch.setattr(memory_budget, "MAX_KEPT_BYTES", 280_000)
    with open_display(tmp_path) as display:
        put_playlist(2)
        with pytest.raises(TooLarge, match="Remove a layer or a page"):
            put_playlist(3)


def test_pages_that_no_longer_fit_in_memory_together_are_parked_from_the_last(
    tmp_path, monkeypatch
):
    with open_display(tmp_path) as display:
        for seed, name in enumerate("abc"):
            display.page(name, content=animation(seed))
    monkeypatch.setattr(memory_budget, "MAX_KEPT_BYTES", 280_000)
    monkeypatch.setattr(keeper, "_SPARE_BYTES", 0)
    with open_display(tmp_path) as display:
        assert (display.page_names(), parked(display)) == (list("abc"), ["c"])


def test_content_at_the_very_limit_loads_again_though_it_builds_a_little_larger(
    tmp_path, monkeypatch
):
    with open_display(tmp_path) as display:
        display.page("a", content=animation(1))
    monkeypatch.setattr(memory_budget, "MAX_KEPT_BYTES", 100_000)
    with open_display(tmp_path) as display:
        assert (display.page_names(), parked(display)) == (["a"], [])
        with pytest.raises(TooLarge):
            display.page("a", content=animation(2))


def test_an_icon_that_goes_while_its_page_is_being_built_refuses_that_page(tmp_path):
    removals = ["mine"]

    def remove_meanwhile(file, job, _):
        if removals:
            icons.remove_icon(display, removals.pop())
        return decode(file, job)

    with open_display(tmp_path) as display:
        icons.put_icon(display, "mine", animated([noise(8, 8, 3, seed=n) for n in (1, 2)], "GIF"))
        with decoding_with(remove_meanwhile), pytest.raises(UserError, match="no icon 'mine'"):
            display.page("a", "1", icon="mine")
        assert display.page_names() == []


def test_a_change_does_not_wait_for_anothers_decode(tmp_path):
    is_decoding, may_end = threading.Event(), threading.Event()

    def slow(file, job, _):
        is_decoding.set()
        assert may_end.wait(20)
        return decode(file, job)

    image = {"content": {"kind": "image", "data": png([[255]])}}
    with open_display(tmp_path) as display, decoding_with(slow):
        upload = threading.Thread(target=display.page, args=["slow"], kwargs=image)
        upload.start()
        assert is_decoding.wait(20)
        display.page("quick", "Hi")
        display.reconfigure(settings_in(tmp_path, panel={"width": 64}))
        may_end.set()
        upload.join()
        assert (display.page_names(), parked(display)) == (["quick", "slow"], [])


@pytest.mark.parametrize("where", ["icon", "font"])
def test_what_could_not_be_saved_is_refused(tmp_path, where):
    fields = {"icon": "data:\ud800,AAAA"} if where == "icon" else {"font": "\ud800"}
    with open_display(tmp_path) as display, pytest.raises(UserError, match=r"surrogate|Unicode"):
        display.notify(validated(NoticeSpec, {"text": "Hi", **fields}), "test")


def test_what_is_alike_is_built_once_and_an_icon_costs_only_its_own_pages(tmp_path, monkeypatch):
    builds = Counter()
    for kind, method in (
        (ClockSpec, "build_text"),
        (EffectSpec, "build"),
        (TextSpec, "build_text"),
    ):
        real = getattr(kind, method)

        def counted(spec, stage, real=real):
            builds[spec.kind] += 1
            return real(spec, stage)

        monkeypatch.setattr(kind, method, counted)
    clocks = {"kind": "group", "parts": [{"content": {"kind": "clock", "format": "%c"}}] * 16}
    with open_display(tmp_path) as display:
        for number in range(8):
            display.page(f"c{number}", content=clocks)
            display.page(f"f{number}", str(number), effect="fire", icon=None if number else "sun")
        assert builds == {"clock": 1, "effect": 1, "text": 8}
        icons.put_icon(display, "sun", png([[255]]))
        assert builds == {"clock": 1, "effect": 1, "text": 9}


@pytest.mark.parametrize("behind_s", [1200, 3000, 1.8e9])
def test_a_lifetime_survives_a_clock_that_is_behind_at_boot(tmp_path, behind_s):
    clock = SetClock()
    with open_display(tmp_path, clock) as display:
        display.page("a", "A", lifetime=1800)
        display.pass_time(120)
    clock.unix_s -= behind_s
    with open_display(tmp_path, clock) as display:
        display.page("b", "B", lifetime=600)
        assert 1680 <= display.status().pages[0].remaining_s <= 1800
        clock.unix_s += behind_s
        display.pass_time(0)
        assert [page.remaining_s for page in display.status().pages] == [1680, 600]
    with open_display(tmp_path, clock) as display:
        assert [page.remaining_s for page in display.status().pages] == [1680, 600]


def test_what_ended_during_a_power_cut_goes_when_ntp_corrects_the_clock(tmp_path):
    clock = SetClock()
    with open_display(tmp_path, clock) as display:
        display.page("old", "Hi", lifetime=3600)
        for _ in range(2):
            display.notify(NoticeSpec(text="Hi", duration=3600), "test")
    with open_display(tmp_path, clock) as display:
        display.page("new", "Hi", lifetime=3600)
        assert (display.page_names(), len(display.status().notices)) == (["old", "new"], 2)
        clock.unix_s += 86_400
        display.pass_time(1)
        assert (display.page_names(), display.status().notices) == (["new"], [])


def test_a_change_after_the_last_save_is_refused(tmp_path):
    with open_display(tmp_path) as display:
        pass
    with pytest.raises(Unavailable):
        display.page("late", "Hi")
