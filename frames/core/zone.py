"""Time zones by name, and the time of day in one."""

from datetime import UTC, datetime
from difflib import get_close_matches
from functools import cache
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field


def local_time(unix_s: float, zone: str | None) -> datetime:
    """The time on the wall, with its offset. With no zone, the system's applies."""
    named = UTC if zone == "UTC" else ZoneInfo(zone) if zone else None
    return datetime.fromtimestamp(unix_s, UTC).astimezone(named)


@cache
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in sorted(available_timezones() | {"UTC"})}


def _proper_name(name: str) -> str:
    zones = _zones()
    wanted = name.strip().lower().replace(" ", "_")
    if wanted in zones:
        return zones[wanted]
    if len(zones) == 1:
        raise ValueError("needs the time zone database. Install the system package tzdata")
    # People often give the city alone.
    spellings = {key.rpartition("/")[2]: zone for key, zone in zones.items()} | zones
    if nearest := get_close_matches(wanted, spellings, n=1, cutoff=0.7):
        raise ValueError(f"is not a time zone. Did you mean {spellings[nearest[0]]}?")
    raise ValueError("is not a time zone. Use an IANA name such as Europe/Berlin, or UTC")


ZoneName = Annotated[
    str, Field(max_length=64, examples=["Europe/Berlin"]), AfterValidator(_proper_name)
]
