from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from pydantic import ValidationError

from tlcmatrix.frames.asked.schedule import Schedule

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


def dark_between(start, end, place, day, **period):
    """The first and last minute, local, of the darkness that begins within a day of that noon."""
    zone, latitude, longitude = place
    periods = [{"start": start, "end": end, "percent": 0, **period}]
    schedule = Schedule(periods=periods, zone=zone, latitude=latitude, longitude=longitude)
    noon = datetime.fromisoformat(f"{day}T12:00").replace(tzinfo=ZoneInfo(zone))
    times = [noon + timedelta(minutes=minute) for minute in range(24 * 60)]
    dark = [time for time in times if not schedule.ceiling_percent(time.timestamp())]
    return [(time - noon).total_seconds() / 3600 + 12 for time in dark[:1] + dark[-1:]]


LONDON = ("Europe/London", 51.507, -0.128)
TROMSO = ("Europe/Oslo", 69.65, 18.96)


@pytest.mark.parametrize(
    ("place", "day", "hours"),
    [
        # By the almanac: 21:21 and 04:43 at midsummer, 15:53 and 08:04 at midwinter.
        (LONDON, "2027-06-21", [21.35, 28.72]),
        (LONDON, "2027-12-21", [15.88, 32.07]),
        (("Atlantic/Reykjavik", 64.147, -21.94), "2027-06-21", [24.07, 26.92]),
        (("Australia/Sydney", -33.87, 151.21), "2027-12-21", [20.08, 29.68]),
        (TROMSO, "2027-06-21", []),
        (TROMSO, "2027-12-21", [12, 36]),
    ],
)
def test_the_night_runs_from_sunset_to_sunrise(place, day, hours):
    assert dark_between("sunset", "sunrise", place, day) == pytest.approx(hours, abs=0.08)


def test_a_sun_time_can_be_shifted():
    hours = dark_between("Sunset - 1h30m", "sunrise+30m", LONDON, "2027-06-21")
    assert hours == pytest.approx([19.85, 29.22], abs=0.08)


def test_an_evening_that_the_sun_outlasts_is_no_time_and_not_a_whole_day():
    assert dark_between("sunset", "21:00", LONDON, "2027-06-21") == []
    assert dark_between("06:00", "sunrise", LONDON, "2027-06-21") == []
    assert dark_between("sunset", "01:00", LONDON, "2027-06-21") == pytest.approx(
        [21.35, 25], abs=0.08
    )


def test_sun_times_need_a_place():
    with pytest.raises(ValidationError, match="latitude and longitude"):
        Schedule(periods=[NIGHT | {"start": "sunset"}], latitude=50)


@pytest.mark.parametrize("days", [["fri"], "Friday", "wed-fri", "weekdays"])
def test_a_night_belongs_to_the_day_on_which_it_begins(days):
    # 1 January 2027 is a Friday.
    times = ("01T22:00", "02T03:00", "02T22:00", "03T03:00")
    assert [ceiling(f"2027-01-{utc}", NIGHT | {"days": days}) for utc in times] == [
        10,
        10,
        100,
        100,
    ]


@pytest.mark.parametrize("days", [[], "", "s", "funday", [1], "mon-x"])
def test_what_are_no_days_is_refused(days):
    with pytest.raises(ValidationError):
        Schedule(periods=[NIGHT | {"days": days}])


KOLKATA = ("Asia/Kolkata", 22.57, 88.36)


@pytest.mark.parametrize("day", ["2027-03-30", "2027-03-31", "2027-04-01", "2027-04-02"])
def test_the_sun_rises_as_usual_on_the_day_when_that_crosses_midnight_utc(day):
    # 05:30 in Kolkata is 00:00 UTC. Sunset is at 17:51.
    assert dark_between("sunset", "sunrise", KOLKATA, day) == pytest.approx(
        [17.86, 29.47], abs=0.08
    )


@pytest.mark.parametrize("longitude", range(-180, 181, 45))
def test_at_the_equator_the_night_is_twelve_hours_in_every_week(longitude):
    periods = [{"start": "sunset", "end": "sunrise", "percent": 0}]
    schedule = Schedule(periods=periods, zone="UTC", latitude=0, longitude=longitude)
    new_year_s = datetime.fromisoformat("2027-01-01T00:00Z").timestamp() - longitude * 240
    for day in range(0, 365, 7):
        times_s = (new_year_s + (24 * day + hours) * 3600 for hours in (5.5, 6.5, 17.5, 18.5))
        assert [schedule.ceiling_percent(when) for when in times_s] == [0, 100, 100, 0]


@pytest.mark.parametrize(
    ("start", "end", "dark_at", "lit_at"),
    [
        # In London on 1 March the sun rises at 06:46 and sets at 17:40.
        ("sunset", "12:00", "11:59", "12:00"),
        ("sunset", "15:00", "14:59", "15:00"),
        ("sunrise", "03:00", "02:59", "03:00"),
        ("sunrise", "04:00", "03:59", "04:00"),
        ("23:00", "sunset", "17:30", "17:50"),
        ("11:00", "sunrise", "06:30", "07:00"),
        ("sunset+2h", "sunset", "17:30", "17:50"),
        ("sunrise", "sunrise-1h", "05:30", "06:00"),
    ],
)
def test_a_period_that_ends_before_it_starts_all_year_runs_past_midnight(
    start, end, dark_at, lit_at
):
    zone, latitude, longitude = LONDON
    periods = [{"start": start, "end": end, "percent": 0}]
    schedule = Schedule(periods=periods, zone=zone, latitude=latitude, longitude=longitude)
    times = (datetime.fromisoformat(f"2027-03-01T{at}Z") for at in ("00:30", dark_at, lit_at))
    assert [schedule.ceiling_percent(when.timestamp()) for when in times] == [0, 0, 100]


def test_the_schedule_follows_a_change_of_the_systems_zone(set_system_zone):
    periods = [{"start": "sunset", "end": "22:00", "percent": 0}]
    schedule = Schedule(periods=periods, latitude=51.5, longitude=0)
    evening_s = datetime.fromisoformat("2027-01-01T21:30Z").timestamp()
    set_system_zone("Europe/London")
    assert schedule.ceiling_percent(evening_s) == 0
    set_system_zone("Europe/Berlin")
    assert schedule.ceiling_percent(evening_s + 60) == 100
    # Sunset is at 16:02 UTC, whatever the zone.
    assert schedule.ceiling_percent(evening_s - 6 * 3600) == 100
