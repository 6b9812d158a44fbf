from datetime import UTC, datetime

import pytest
from pydantic import TypeAdapter, ValidationError

from tlcmatrix.frames.core.zone import ZoneName, local_time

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


def test_local_time_has_the_zones_offset():
    assert local_time(0, "Asia/Tokyo").isoformat() == "1970-01-01T09:00:00+09:00"


def test_no_zone_is_the_systems():
    assert local_time(10**9, None).replace(tzinfo=None) == datetime.fromtimestamp(10**9)
    assert local_time(10**9, None) == datetime(2001, 9, 9, 1, 46, 40, tzinfo=UTC)
