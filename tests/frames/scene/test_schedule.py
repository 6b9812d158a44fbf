from datetime import datetime

import pytest
from pydantic import ValidationError

from tlcmatrix.frames.scene.schedule import Schedule

NIGHT = {"start": "22:00", "end": "7:00", "percent": 10}


def ceiling(utc, *periods):
    schedule = Schedule(periods=periods, zone="Europe/Berlin")
    return schedule.ceiling_percent(datetime.fromisoformat(utc + "Z").timestamp())


@pytest.mark.parametrize(
    ("utc", "percent"),
    [
        # Berlin is an hour ahead of UTC until 01:00 UTC on 28 March 2027, and then two.
        ("2027-03-27T20:59", 100),
        ("2027-03-27T21:00", 10),
        ("2027-03-27T23:00", 10),
        ("2027-03-28T04:59", 10),
        ("2027-03-28T05:00", 100),
        # It goes back at 01:00 UTC on 31 October.
        ("2027-10-30T20:00", 10),
        ("2027-10-31T05:59", 10),
        ("2027-10-31T06:00", 100),
    ],
)
def test_the_night_follows_the_wall_clock_across_midnight_and_daylight_saving(utc, percent):
    assert ceiling(utc, NIGHT) == percent


def test_a_period_that_starts_in_the_skipped_hour_starts_when_the_clock_jumps():
    period = {"start": "02:30", "end": "04:00", "percent": 0}
    assert [ceiling(f"2027-03-28T{utc}", period) for utc in ("00:59", "01:00")] == [100, 0]


def test_of_two_periods_the_dimmer_holds():
    all_day = {"start": "00:00", "end": "24:00", "percent": 60}
    assert [ceiling(f"2027-01-01T{utc}", NIGHT, all_day) for utc in ("12:00", "22:59")] == [60, 10]


@pytest.mark.parametrize("end", ["25:00", "24:01", "7pm", "7:60", "22:00"])
def test_a_period_with_a_wrong_end_is_refused(end):
    with pytest.raises(ValidationError):
        Schedule(periods=[NIGHT | {"end": end}])
