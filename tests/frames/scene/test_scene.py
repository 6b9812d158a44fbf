"""Layers, notices and streams, on a clock that the test turns."""

import math
from pathlib import Path

import numpy as np
import pytest
from made_files.image_files import animated
from signs import UNIX_S, Sign, at

from tlcmatrix.config.errors import Busy, NotFound, TooLarge, UserError
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.frames.asked.notice_spec import NoticeSpec
from tlcmatrix.frames.asked.notices import without_notice
from tlcmatrix.frames.asked.placement import TEST_PATTERN
from tlcmatrix.frames.core.content import Stage
from tlcmatrix.frames.kinds.chart import ChartSpec
from tlcmatrix.frames.kinds.playlist import PlaylistSpec
from tlcmatrix.frames.kinds.progress import ProgressSpec
from tlcmatrix.frames.kinds.text import TextSpec
from tlcmatrix.frames.scene.layer import stream_layer

RED, LIME, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
put = Sign.show
picture = Sign.picture


def fill(color):
    return ProgressSpec(percent=100, color=color)


def notify(scene, background, now_s=0, text=" ", **options):
    return scene.notify(NoticeSpec(text=text, background=background, **options), now_s)


def dismiss(scene, notice_id, now_s):
    scene.change(lambda asked: without_notice(asked, notice_id), now_s)


def corner(scene, now_s=0, stream=None):
    return tuple(picture(scene, now_s, stream)[7, 0])


def lime_stream(timeout_s):
    return stream_layer("ddp", np.full((8, 32, 3), LIME, np.uint8), "ddp", timeout_s, at(0))


@pytest.fixture
def scene():
    made = Sign()
    put(made, "main", fill("blue"))
    return made


@pytest.mark.parametrize(
    "region", ["8,2,4,3", " 8, 2,4 ,3", [8, 2, 4, 3], {"x": 8, "y": 2, "width": 4, "height": 3}]
)
def test_a_layer_covers_its_region_alone(scene, region):
    put(scene, "icon", fill("red"), region=region)
    expected = np.full((8, 32, 3), BLUE)
    expected[2:5, 8:12] = RED
    assert (picture(scene) == expected).all()


@pytest.mark.parametrize("region", ["30,0,3,8", "0,1,32,8", "0,0,0,8"])
def test_a_region_off_the_panel_is_refused_with_the_panels_size(scene, region):
    with pytest.raises(UserError, match="32 x 8"):
        put(scene, "icon", fill("red"), region=region)


def test_priority_decides_and_then_the_order_in_which_names_came(scene):
    put(scene, "under", fill("red"), priority=-1)
    assert corner(scene) == BLUE
    put(scene, "over", fill("lime"))
    put(scene, "main", fill("white"))
    assert corner(scene) == LIME


def test_opacity_and_alpha_let_the_layer_below_through(scene):
    put(scene, "veil", fill("red"), opacity=0.2)
    assert corner(scene) == (51, 0, 204)
    put(scene, "veil", fill("#ff000033"))
    assert corner(scene) == (51, 0, 204)


def test_a_layer_goes_when_its_lifetime_ends(scene):
    put(scene, "brief", fill("red"), now_s=10, lifetime=5)
    assert scene.holds_s(12) == 3
    assert [corner(scene, 14.9), corner(scene, 15)] == [RED, BLUE]
    assert scene.holds_s(15) == math.inf


def test_the_seventeenth_layer_is_refused_but_one_can_be_replaced(scene):
    for number in range(15):
        put(scene, f"l{number}", fill("red"))
    with pytest.raises(TooLarge, match="16 layers"):
        put(scene, "more", fill("white"))
    put(scene, "l14", fill("lime"))
    assert corner(scene) == LIME


def test_removing_a_layer_that_is_not_there_lists_those_that_are(scene):
    with pytest.raises(NotFound, match="main"):
        scene.change(lambda asked: asked.without_layer("mian"))


def pages():
    return PlaylistSpec(pages=[{"content": fill(c), "duration": 10} for c in ("red", "lime")])


def test_next_page_gives_the_next_page_its_whole_time(scene):
    put(scene, "main", pages())
    scene.turn_to("progress-2", 3)
    assert [corner(scene, s) for s in (3, 12.9, 13.1)] == [LIME, LIME, RED]


def test_start_at_sets_the_phase_whenever_the_content_arrives(scene):
    put(scene, "main", pages(), now_s=100, start_at=UNIX_S + 95)
    assert [corner(scene, s) for s in (104.9, 105.1)] == [RED, LIME]


def test_notices_take_turns_and_hand_back(scene):
    notify(scene, "red", duration=2)
    notify(scene, "lime", now_s=1)
    assert [corner(scene, s) for s in (1.9, 2, 6.9, 7)] == [RED, LIME, LIME, BLUE]


def test_a_notice_hides_the_layers_even_where_it_is_transparent(scene):
    notify(scene, None)
    assert corner(scene) == BLACK


def test_a_replacing_notice_drops_those_before_it(scene):
    notify(scene, "red", hold=True)
    notify(scene, "white")
    notify(scene, "lime", now_s=1, replace=True, duration=1)
    assert [corner(scene, s) for s in (1, 2)] == [LIME, BLUE]


def test_a_held_notice_stays_until_it_is_dismissed_and_the_next_starts_then(scene):
    held = notify(scene, "red", hold=True)
    skipped = notify(scene, "white")
    notify(scene, "lime", duration=2)
    dismiss(scene, skipped, 1)
    assert corner(scene, 9999) == RED
    dismiss(scene, held, 10_000)
    assert [corner(scene, s) for s in (10_001.9, 10_002)] == [LIME, BLUE]
    with pytest.raises(NotFound):
        dismiss(scene, held, 10_003)


@pytest.mark.parametrize(("repeat", "scrolls"), [(None, 1), (3, 3)])
def test_a_scrolling_notice_ends_after_its_scrolls_with_its_text_gone(scene, repeat, scrolls):
    notify(scene, "red", text="A long notice", repeat=repeat)
    # The text starts 16 pixels in, and would be back there 16 steps after its end has left.
    end_s = scene.scene(0).notice.content.cycle_s * scrolls - 16 / 30
    assert (picture(scene, end_s - 0.01)[:, 1:] == RED).all()
    assert corner(scene, end_s + 0.01) == BLUE


def test_the_queue_of_notices_has_a_limit(scene):
    for _ in range(32):
        notify(scene, "red")
    with pytest.raises(Busy, match="32 notices"):
        notify(scene, "red")


def test_a_stream_covers_the_layers_but_not_a_notice_and_hands_back(scene):
    stream = lime_stream(2.5)
    notify(scene, "red", duration=1)
    assert [corner(scene, s, stream) for s in (0, 1, 2.5)] == [RED, LIME, BLUE]


def test_a_held_notice_scrolls_on_whatever_its_repeat(scene):
    notify(scene, None, text="A long notice", hold=True, repeat=1)
    assert picture(scene, 100 * scene.scene(0).notice.content.cycle_s).any()


def test_a_colour_out_of_range_is_clipped(scene):
    put(scene, "main", fill("hsl(0,150%,50%)"))
    assert corner(scene) == RED


@pytest.mark.parametrize(
    "spec", [TextSpec(text="Hi", color="red"), ChartSpec(values=[1], color="blue"), fill("red")]
)
def test_on_a_mono_panel_a_pure_colour_is_as_bright_as_white(spec):
    content = spec.build(Stage(32, 8, parse_settings({}, Path())))
    assert content.brightest().max(axis=(0, 1)).tolist() == [255] * 4


@pytest.mark.parametrize("changes", [False, True])
def test_a_playlist_that_is_sent_every_three_seconds_keeps_its_place(scene, changes):
    seen = []
    for second in range(12):
        if second % 3 == 0:
            first = f"#ff00{second * changes:02x}"
            pages = [{"content": fill(c), "duration": 2} for c in (first, "lime", "blue")]
            put(scene, "main", PlaylistSpec(pages=pages), second)
        seen.append(int(np.argmax(corner(scene, second + 0.5))))
    assert seen == [0, 0, 1, 1, 2, 2] * 2


def test_another_playlist_starts_at_its_first_page(scene):
    put(scene, "main", pages(), 0)
    put(scene, "main", PlaylistSpec(pages=[{"content": fill(c)} for c in ("blue", "white")]), 15)
    assert [corner(scene, s) for s in (15, 19.9)] == [BLUE, BLUE]


@pytest.mark.parametrize("icon", [None, "bell"])
def test_the_same_text_goes_on_unless_it_has_finished_and_another_starts_afresh(scene, icon):
    spec, undisturbed = TextSpec(text="A long message that scrolls", repeat=1, icon=icon), Sign()
    put(undisturbed, "main", spec, 0)
    start = picture(undisturbed)
    for now_s in (0, 1, 2):
        put(scene, "main", spec, now_s)
    assert (picture(scene, 2.51) == picture(undisturbed, 2.51)).all()
    put(scene, "main", spec, 100)
    assert (picture(scene, 100) == start).all()
    put(scene, "main", spec.model_copy(update={"text": spec.text + "!"}), 101)
    assert (picture(scene, 101) == start).all()


def test_a_notice_can_replace_only_the_one_that_shows(scene):
    notify(scene, "red", hold=True)
    notify(scene, "white", duration=1)
    notify(scene, "lime", now_s=5, replace="current", duration=1)
    assert [corner(scene, s) for s in (5, 6, 7)] == [LIME, (255, 255, 255), BLUE]


@pytest.mark.parametrize(
    ("inner", "outer", "length_s"),
    [({}, {}, 6), ({"repeat": 1}, {}, 2), ({}, {"repeat": 2}, 4), ({}, {"duration": 1}, 1)],
)
def test_a_notice_of_an_animation_ends_with_its_plays(scene, inner, outer, length_s):
    data = animated([np.full((8, 32, 3), color) for color in (RED, LIME)], "PNG", duration=1000)
    spec = NoticeSpec(content={"kind": "image", "data": data, **inner}, **outer)
    scene.notify(spec)
    assert corner(scene, length_s - 0.01) != BLUE == corner(scene, length_s + 0.01)


def test_an_indicator_stays_over_notices_and_streams(scene):
    put(scene, "dot", fill("white"), region="0,7,1,1", above_notices=True, priority=-5)
    stream = lime_stream(2)
    notify(scene, "red", duration=1)
    rows = [picture(scene, s, stream)[7, :2].tolist() for s in (0, 1, 2)]
    assert rows == [[[255] * 3, list(color)] for color in (RED, LIME, BLUE)]


def test_a_test_pattern_covers_everything_until_new_content_comes(scene):
    notify(scene, "red", duration=10)
    put(scene, TEST_PATTERN, fill("white"), 0)
    assert corner(scene) == (255, 255, 255)
    put(scene, "main", fill("lime"), 1)
    assert [corner(scene, s) for s in (1, 10)] == [RED, LIME]
