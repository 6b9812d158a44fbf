"""Text as signs show it."""

from pathlib import Path

import numpy as np
import pytest

from tlcmatrix.config.durations import in_seconds
from tlcmatrix.config.loading.load import parse_settings
from tlcmatrix.frames.core.content import Moment, Stage
from tlcmatrix.frames.kinds.clock import ClockSpec
from tlcmatrix.frames.kinds.playlist import usual_duration_s
from tlcmatrix.frames.kinds.text import TextSpec
from tlcmatrix.frames.times.zone import local_time

NOON_S = 1_800_014_400


def built(spec, width=32, height=8):
    return spec.build(Stage(width, height, parse_settings({}, Path())))


def ink(content, elapsed_s=0.0, unix_s=NOON_S):
    return content.picture(Moment(elapsed_s, unix_s))[..., 3] > 0


def test_a_text_blinks():
    content = built(TextSpec(text="Hi", blink=1))
    assert [ink(content, s).any() for s in (0, 0.49, 0.5, 1)] == [True, True, False, True]
    assert content.holds_s(Moment(0.2, 0)) == pytest.approx(0.3, abs=1e-3)


def test_only_a_clocks_colon_blinks():
    content = built(ClockSpec(zone="UTC", blink_colon=True))
    on, off = ink(content), ink(content, unix_s=NOON_S + 0.5)
    assert not (off & ~on).any()
    assert np.ptp(np.flatnonzero((on & ~off).any(axis=0))) < 2


def test_a_ticker_follows_itself_after_its_gap():
    content = built(TextSpec(text="HHHHHHHH", gap=6, speed=10))
    columns = np.array([ink(content, step / 10)[:, -1].any() for step in range(200)])
    dark_runs = np.diff(np.flatnonzero(columns)) - 1
    assert dark_runs.max() == 6


def test_with_ends_it_waits_at_its_start_and_at_its_end():
    content = built(TextSpec(text="Hello there", scroll="ends"))
    for elapsed_s, align in ((0, "left"), (1.4, "left"), (content.cycle_s - 1.4, "right")):
        still = built(TextSpec(text="Hello there", scroll="none", size=8, align=align))
        assert np.array_equal(ink(content, elapsed_s), ink(still))


def test_a_page_ends_when_its_last_letter_has_left():
    content = built(TextSpec(text="A text that takes more than five seconds to pass"))
    end_s = usual_duration_s(content)
    assert not ink(content, end_s - 0.01)[:, 1:].any()
    assert ink(content, end_s - 0.2).any()


def test_the_short_one_of_two_lines_stands():
    content = built(TextSpec(text="Bus\nto the far end of town"), 32, 16)
    early, late = ink(content), ink(content, 2)
    assert early[:8].any()
    assert np.array_equal(early[:8], late[:8])
    assert not np.array_equal(early[8:], late[8:])


@pytest.mark.parametrize("spec", [TextSpec(text="12°C", icon="rain"), ClockSpec(zone="UTC")])
def test_a_square_panel_gets_two_lines_that_stand(spec):
    content = built(spec, 16, 16)
    assert content.cycle_s is None
    assert ink(content)[:8].any()
    assert ink(content)[8:].any()


@pytest.mark.parametrize(
    ("spec", "hint"),
    [
        (TextSpec(text="104%", progress=104), "over 100 %"),
        (TextSpec(text="100", size=22, scroll="none"), "cut off"),
    ],
)
def test_what_does_not_fit_has_a_hint(spec, hint):
    assert hint in " ".join(built(spec, 30, 22).hints)


def test_times_zones_and_locales_are_read_as_other_programs_write_them():
    assert in_seconds("14 days") == 14 * 86_400
    zone = ClockSpec(zone="CET-1CEST,M3.5.0,M10.5.0/3").zone
    assert [local_time(NOON_S + days * 86_400, zone).hour for days in (0, 180)] == [13, 14]
    latin = built(ClockSpec(format="%a", locale="sr_RS@latin", zone="UTC"))
    assert np.array_equal(ink(latin), ink(built(TextSpec(text="pet"))))
