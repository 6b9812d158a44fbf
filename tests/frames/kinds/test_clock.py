import sys
from datetime import datetime

import pytest
from lettering import art, cropped, ink, stage, written
from pydantic import ValidationError

from tlcmatrix.config.errors import UserError
from tlcmatrix.config.settings import Settings
from tlcmatrix.frames.core.content import Moment, Stage
from tlcmatrix.frames.kinds.clock import ClockSpec


def utc(text):
    return datetime.fromisoformat(f"{text}+00:00").timestamp()


def clock(on=None, zone="UTC", **fields):
    return ClockSpec(zone=zone, **fields).build(on or stage())


def face(content, when):
    return art(cropped(ink(content, unix_s=utc(when))))


def test_the_clock_shows_hours_and_minutes():
    assert face(clock(), "2026-01-01 07:21:59.999999") == [
        ".##..####....##....#.",
        "#..#....#...#..#..##.",
        "#..#....#.#....#...#.",
        "#..#...#......#....#.",
        "#..#..#......#.....#.",
        "#..#..#...#.#......#.",
        ".##...#.....####..###",
    ]


@pytest.mark.parametrize(
    ("when", "shown"),
    [
        ("2026-03-29 00:59", "01:59 CET"),
        ("2026-03-29 01:00", "03:00 CEST"),
        ("2026-10-25 00:59", "02:59 CEST"),
        ("2026-10-25 01:00", "02:00 CET"),
    ],
)
def test_the_clock_follows_daylight_saving(when, shown):
    assert face(clock(stage(64, 8), "europe/berlin", format="%H:%M %Z"), when) == written(shown)


@pytest.mark.parametrize(
    ("pattern", "zone", "when", "holds_s"),
    [
        ("%H:%M", "UTC", "2026-01-01 12:00:15.25", 44.75),
        ("%H:%M", "UTC", "2026-01-01 12:00:00", 60),
        ("%M:%S", "UTC", "2026-01-01 12:00:15.25", 0.75),
        ("%H", "Asia/Kathmandu", "2026-01-01 12:00", 15 * 60),  # 17:45 there
        ("%H", "Europe/Berlin", "2026-10-25 00:00", 2 * 3600),  # hour 2 comes twice
        ("%d", "Europe/Berlin", "2026-03-28 23:00", 23 * 3600),
        ("%d", "Europe/Berlin", "2026-10-24 22:00", 25 * 3600),
    ],
)
def test_the_picture_holds_until_the_text_changes(pattern, zone, when, holds_s):
    assert clock(zone=zone, format=pattern).holds_s(Moment(0, utc(when))) == holds_s


def test_the_colon_never_moves():
    content = clock()
    for hour in range(24):
        column = ink(content, unix_s=hour * 3600 + hour * 60)[:, 15]
        assert column.tolist() == [0, 0, 1, 0, 0, 1, 0, 0]


def test_seconds_fit_32_columns_in_the_small_font():
    content = clock(format="%H:%M:%S")
    assert content.cycle_s is None
    assert face(content, "2026-01-01 23:59:08") == written("23:59:08", font="pixel5")


def test_the_size_suits_the_longest_name_and_does_not_change():
    # Doubled, Friday would fit 64 columns, but Wednesday would not.
    content = clock(stage(64, 16), format="%A")
    assert face(content, "2026-01-02") == written("Friday", font="pixel8")
    assert face(content, "2026-01-07") == written("Wednesday", font="pixel8")


def test_two_lines_and_text_between_the_codes():
    on = stage(32, 16)
    assert face(clock(on, format="%-d°%n5%%"), "2026-01-02") == written("2°\n5%", on)


def test_a_clock_that_is_too_wide_scrolls():
    content = clock(format="%A %d %B")
    assert (ink(content, 0)[:, 3:] == ink(content, 0.1)[:, :-3]).all()
    assert content.holds_s(Moment(0, 0)) == pytest.approx(1 / 30)


def test_no_time_has_more_ink_than_the_brightest():
    content = clock()
    most = max(ink(content, unix_s=60 * minute).sum() for minute in range(24 * 60))
    assert most <= (content.brightest()[..., 3] > 0).sum() <= 1.2 * most


@pytest.mark.parametrize("pattern", ["%Q", "100%", "%f", "%999Y", "%\x00"])
def test_an_unknown_code_is_refused(pattern):
    with pytest.raises(ValidationError, match="not a code for the time"):
        ClockSpec(format=pattern)


MONDAY = "2026-12-21 15:04"


@pytest.mark.parametrize(
    ("locale", "pattern", "shown"),
    [
        ("de", "%a %d", "Mo. 21"),
        ("de_DE.UTF-8", "%^A, %x", "MONTAG, 21.12.26"),
        ("pt-BR", "%-d de %B", "21 de dezembro"),
        ("ru", "%d %B", "21 декабря"),
        ("ru", "%B", "декабрь"),
        ("tr", "%^A", "PAZARTESİ"),
        ("he", "%A %H:%M", "יום שני 15:04"),
        ("ar", "%A", "الاثنين"),
        ("en", "%-I %P", "3 pm"),
        ("C", "%a %b", "Mon Dec"),
    ],
)
def test_names_are_in_the_language_of_the_locale(locale, pattern, shown):
    content = clock(stage(200, 8), format=pattern, locale=locale)
    assert face(content, MONDAY) == written(shown)
    assert not content.hints


def test_the_settings_give_the_locale_unless_the_clock_has_one():
    on = Stage(64, 8, Settings(clock={"locale": "fr"}))
    assert face(clock(on, format="%A"), MONDAY) == written("lundi")
    assert face(clock(on, format="%A", locale="es"), MONDAY) == written("lunes")


def test_an_unknown_locale_is_refused_and_its_source_named():
    with pytest.raises(ValidationError, match="is not a locale"):
        ClockSpec(locale="../de")
    with pytest.raises(UserError, match=r"^There is no locale 'xx'"):
        clock(locale="xx")
    with pytest.raises(UserError, match=r"^clock\.locale in the settings"):
        clock(Stage(32, 8, Settings(clock={"locale": "xx"})))


def test_without_the_extra_the_names_are_english_and_a_hint_says_why(monkeypatch):
    monkeypatch.setitem(sys.modules, "babel", None)
    content = clock(format="%a", locale="de")
    assert face(content, MONDAY) == written("Mon")
    assert "tlcmatrix[languages]" in content.hints[0]
    assert not clock(locale="de").hints


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("HH:mm", "%H:%M"),
        ("HH:MM:SS", "%H:%M:%S"),
        ("h:mm a", "%-I:%M %p"),
        ("dd.mm.yyyy", "%d.%m.%Y"),
        ("YYYY-MM-DD HH:mm", "%Y-%m-%d %H:%M"),
        ("time", "%H:%M"),
    ],
)
def test_a_format_with_no_codes_gets_a_hint(typed, meant):
    assert clock(format=typed).hints[0].endswith(f"Did you mean {meant}?")
