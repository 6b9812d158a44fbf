import pytest
from made_files.image_files import animated, at, noise, saved, stage
from numpy.testing import assert_array_equal
from pydantic import ValidationError

from tlcmatrix.config.errors import UserError
from tlcmatrix.frames.core.content import Moment
from tlcmatrix.frames.kinds.playlist import PlaylistSpec


def greys(*levels, duration=1):
    content = {"kind": "raw", "format": "gray8", "data": bytes(levels)}
    return {"content": content, "duration": duration}


def moving(*levels, delay_ms, duration=None):
    data = animated([[[level] * 4] for level in levels], "PNG", duration=delay_ms)
    return {"content": {"kind": "image", "data": data}, "duration": duration}


def playlist(*pages, **options):
    return PlaylistSpec(pages=pages, **options).build(stage(4, 1))


def row(content, elapsed_s):
    return at(content, elapsed_s)[0, :, 0].tolist()


def test_pages_take_turns_and_repeat():
    content = playlist(greys(1, 1, 1, 1), greys(2, 2, 2, 2, duration=2))
    assert [row(content, s)[0] for s in (0, 0.99, 1, 2.99, 3, 301.5)] == [1, 1, 2, 2, 1, 2]
    assert content.holds_s(Moment(1.5, 0)) == pytest.approx(1.5)
    assert content.cycle_s == 3


def test_a_page_without_a_duration_gets_five_seconds_made_up_to_whole_plays():
    pages = (
        greys(1, 1, 1, 1, duration=None),
        moving(1, 2, delay_ms=1000),
        moving(1, 2, delay_ms=4000),
    )
    assert [playlist(page).cycle_s for page in pages] == [5, 6, 8]


def test_an_animation_starts_afresh_at_each_turn():
    content = playlist(greys(1, 1, 1, 1), moving(7, 8, delay_ms=300, duration=0.5))
    assert [row(content, s)[0] for s in (1, 1.3, 2.5, 2.8)] == [7, 8, 7, 8]
    assert content.holds_s(Moment(1.1, 0)) == pytest.approx(0.2)
    assert content.holds_s(Moment(1.4, 0)) == pytest.approx(0.1)


def test_a_slide_pushes_the_old_page_out_to_the_left():
    content = playlist(greys(1, 2, 3, 4), greys(5, 6, 7, 8), transition="slide")
    times_s = (0, 1.125, 1.25, 1.5, 2.75)
    expected = [[1, 2, 3, 4], [2, 3, 4, 5], [3, 4, 5, 6], [5, 6, 7, 8], [7, 8, 1, 2]]
    assert [row(content, s) for s in times_s] == expected
    assert 0 < content.holds_s(Moment(1.1, 0)) <= 0.02


def test_a_fade_starts_from_the_last_frame_of_a_play():
    pages = moving(0, 200, delay_ms=500, duration=1), greys(0, 100, 200, 240)
    assert row(playlist(*pages, transition="fade"), 1.25) == [100, 150, 200, 220]


def test_a_fade_to_transparent_keeps_the_colour():
    empty = {"content": {"kind": "chart", "values": [None]}}
    content = playlist(greys(200, 200, 200, 200), empty, transition="fade")
    assert content.picture(Moment(1.125, 0))[0, 0].tolist() == [200, 200, 200, 191]


def test_one_page_has_no_transition():
    assert playlist(greys(1, 2, 3, 4), transition="slide").cycle_s == 1


@pytest.mark.parametrize("transition", ["none", "slide"])
def test_each_skip_lands_on_the_next_page(transition):
    pages = [greys(n, n, n, n, duration=0.7) for n in range(3)]
    content, elapsed_s = playlist(*pages, transition=transition), 0.2
    for turn in range(1, 50):
        elapsed_s += content.place(elapsed_s).left_s
        assert row(content, elapsed_s) == [turn % 3] * 4


@pytest.mark.parametrize(("transition", "lit"), [("none", 2), ("fade", 2), ("slide", 3)])
def test_the_brightest_picture_may_be_in_the_middle_of_a_slide(transition, lit):
    content = playlist(greys(0, 0, 0, 255), greys(255, 255, 0, 0), transition=transition)
    assert (content.brightest()[..., 0] == 255).sum() == lit


def test_the_saved_spec_holds_small_pages_that_look_the_same():
    photo = {"content": {"kind": "image", "data": saved(noise(200, 200, 3))}, "duration": 1}
    spec = PlaylistSpec(pages=[photo, {"content": {"kind": "text", "text": "Hi"}}])
    content = spec.build(stage())
    text = content.spec.model_dump_json()
    again = PlaylistSpec.model_validate_json(text).build(stage())
    assert len(text) < 2000
    for elapsed_s in (0, 2):
        assert at(content, elapsed_s).any()
        assert_array_equal(at(again, elapsed_s), at(content, elapsed_s))


def test_a_bad_page_is_named():
    with pytest.raises(UserError, match=r"Page 2: .*4 bytes"):
        playlist(greys(1, 2, 3, 4), greys(1))


def test_a_playlist_is_no_page():
    with pytest.raises(ValidationError, match="does not match any of the expected tags"):
        playlist({"content": {"kind": "playlist", "pages": [greys(1, 2, 3, 4)]}})
