import re
from datetime import UTC, datetime

import pytest
from pydantic import TypeAdapter, ValidationError

from tlcmatrix.frames.times.zone import ZoneName, local_time

zone_name = TypeAdapter(ZoneName).validate_python


@pytest.mark.parametrize("typed", ["America/New_York", "america/new_york", " AMERICA/NEW YORK "])
def test_a_zone_may_be_typed_in_any_case(typed):
    assert zone_name(typed) == "America/New_York"


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("Europe/Berln", "Did you mean Europe/Berlin"),
        ("tokyo", "Did you mean Asia/Tokyo"),
        ("", "Use an IANA name"),
        ("../zone.tab", "is not a time zone"),
    ],
)
def test_an_unknown_zone_is_refused_with_advice(typed, advice):
    with pytest.raises(ValidationError, match=advice):
        zone_name(typed)


@pytest.mark.parametrize(
    ("typed", "hours"),
    [
        ("UTC+2", 2),
        ("GMT+2", 2),
        ("gmt+5:30", 5.5),
        ("UTC + 0545", 5.75),
        ("GMT+530", 5.5),
        ("-03:30", -3.5),
        ("UTC−8", -8),
        ("UTC 2", 2),  # as ?zone=UTC+2 arrives
        ("UTC+14", 14),
        ("Etc/GMT+2", -2),  # the database's own name keeps its meaning
    ],
)
def test_an_offset_is_east_of_greenwich(typed, hours):
    assert local_time(0, zone_name(typed)).utcoffset().total_seconds() == hours * 3600
    assert zone_name(zone_name(typed)) == zone_name(typed)


@pytest.mark.parametrize("typed", ["UTC+15", "UTC+2:07", "GMT-99", "UTC+14:30"])
def test_an_offset_that_no_zone_has_is_refused(typed):
    with pytest.raises(ValidationError, match="not the offset of any zone"):
        zone_name(typed)


@pytest.mark.parametrize(
    "typed",
    ["IST", "CST", "BST", "AEST", "GMT2", "Etc/GMT+22", "Asia/Mumbai", "Bern", "America/Paris"],
)
def test_there_is_no_guess_that_could_be_hours_out(typed):
    with pytest.raises(ValidationError, match=r"not a time zone\. Use an IANA name"):
        zone_name(typed)


@pytest.mark.parametrize("typed", ["CEST", "EEST", "WEST", "MSK", "EDT", "PDT", "JST", "NZDT"])
def test_the_hint_for_an_abbreviation_is_a_zone_that_uses_it(typed):
    with pytest.raises(ValidationError) as refusal:
        zone_name(typed)
    hinted = re.search(r"Did you mean (\S+)\?", str(refusal.value))[1]
    seasons = (datetime(2026, month, 1, tzinfo=UTC).timestamp() for month in (1, 7))
    assert typed in {local_time(when, hinted).tzname() for when in seasons}


def test_local_time_has_the_zones_offset():
    assert local_time(0, "Asia/Tokyo").isoformat() == "1970-01-01T09:00:00+09:00"


def test_no_zone_is_the_systems():
    assert local_time(10**9, None).replace(tzinfo=None) == datetime.fromtimestamp(10**9)
    assert local_time(10**9, None) == datetime(2001, 9, 9, 1, 46, 40, tzinfo=UTC)


def test_a_change_of_the_systems_zone_applies_at_once(set_system_zone):
    for name, hour in [("Asia/Tokyo", 9), ("America/New_York", 19), ("Asia/Tokyo", 9)]:
        set_system_zone(name)
        assert local_time(0, None).hour == hour


def test_a_zone_file_that_is_still_being_copied_gives_a_time(set_system_zone):
    file = set_system_zone("Asia/Tokyo")
    whole = file.read_bytes()
    for size in range(len(whole) + 1):
        file.unlink()
        file.write_bytes(whole[:size])
        assert local_time(10**9, None).timestamp() == 10**9
    assert local_time(0, None).hour == 9
