"""Time zones as people write them, and the time of day in one."""

import io
import os
import re
import struct
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from pathlib import Path
from typing import Annotated
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field, ValidationInfo

from ...config.errors import UserError
from ...config.model import SAVED

SYSTEM_ZONE_FILE = Path("/etc/localtime")

# In a query, an unescaped + arrives as a space.
_OFFSET = re.compile(r"(?:utc|gmt|ut)?\s*([-+−–]|(?<=t|c) )\s*([0-9]{1,2})(?::?([0-9]{2}))?")
_PROPER_OFFSET = re.compile(r"UTC([-+])(\d\d):(\d\d)")
# As routers and ESP32 firmware write a zone: CET-1CEST,M3.5.0,M10.5.0/3, or <+03>-3.
_POSIX = re.compile(r"[\w<>+:-]+(,[\w./:+-]+){2}|<[\w+-]+>[-+]?[0-9:]+", re.ASCII)
_MOST_HOURS = 14
_YEAR_2001_UNIX_S = 978_307_200
_LEAST_CITY_LETTERS = 5  # a shorter word is likely an abbreviation, and a letter moves it hours
# Only those that have one meaning: CST, IST and BST each have several.
_ABBREVIATIONS = {
    "cest": "Europe/Berlin",
    "mez": "Europe/Berlin",
    "mesz": "Europe/Berlin",
    "eest": "Europe/Helsinki",
    "west": "Europe/Lisbon",
    "msk": "Europe/Moscow",
    "edt": "America/New_York",
    "mdt": "America/Denver",
    "pdt": "America/Los_Angeles",
    "jst": "Asia/Tokyo",
    "kst": "Asia/Seoul",
    "aedt": "Australia/Sydney",
    "nzst": "Pacific/Auckland",
    "nzdt": "Pacific/Auckland",
}
_NOT_CITIES = ("act", "east", "north", "south")  # as in Australia/ACT
_USE_A_NAME = "Use an IANA name such as Europe/Berlin, or an offset such as UTC+2"


def is_clock_set(unix_s: float) -> bool:
    """Whether a time can be real. A Pi that has never known the time starts in 1970."""
    return unix_s >= _YEAR_2001_UNIX_S


def local_time(unix_s: float, zone: str | None) -> datetime:
    """The time on the wall, with its offset. With no zone, the system's applies."""
    return datetime.fromtimestamp(unix_s, UTC).astimezone(time_zone(zone))


def time_zone(name: str | None) -> tzinfo | None:
    """Return the zone for a `ZoneName`, or the system's. To `astimezone`, None is local time."""
    if not name:
        return _system_zone()
    if offset := _PROPER_OFFSET.fullmatch(name):
        sign, hours, minutes = offset.groups()
        return timezone(int(f"{sign}1") * timedelta(hours=int(hours), minutes=int(minutes)))
    try:
        if _POSIX.fullmatch(name):
            return _posix_zone(name)
        return UTC if name == "UTC" else ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise UserError(
            f"This system has no time zone {name}. Install the system package tzdata, or use "
            "another zone."
        ) from None


@lru_cache(maxsize=8)
def _posix_zone(rule: str) -> tzinfo:
    """zoneinfo reads such a rule only as the last line of a zone file, so this makes one."""
    # The counts say: no transitions, and one type of time with a name of 4 bytes.
    part = b"TZif2" + bytes(15) + struct.pack(">6I", 0, 0, 0, 0, 1, 4) + bytes(6) + b"UTC\0"
    return ZoneInfo.from_file(io.BytesIO(2 * part + f"\n{rule}\n".encode()))


def _system_zone() -> tzinfo | None:
    """Return the zone that the system has now. The C library keeps the one that it read first."""
    if "TZ" in os.environ:
        return None
    try:
        file = SYSTEM_ZONE_FILE.stat()
    except OSError:
        return None
    return _read_system_zone(version=(file.st_ino, file.st_ctime_ns, file.st_size))


@lru_cache(maxsize=1)
def _read_system_zone(version: tuple[int, ...]) -> tzinfo | None:
    """Read the system's zone file. `version` is only the key of the cache."""
    try:
        data = SYSTEM_ZONE_FILE.read_bytes()
        # The last line lies between two newlines, and zoneinfo hangs if the second is missing.
        return ZoneInfo.from_file(io.BytesIO(data + b"\n")) if data.endswith(b"\n") else None
    except Exception:  # a damaged file raises errors of many types
        return None


@cache
def _zones() -> dict[str, str]:
    return {name.lower(): name for name in sorted(available_timezones() | {"UTC"})}


def _proper_name(name: str, info: ValidationInfo) -> str:
    if info.context is SAVED:
        # A zone that the system has since dropped must not cost the page that names it.
        return name
    zones = _zones()
    typed = name.strip().lower()
    wanted = typed.replace(" ", "_")
    if wanted in zones:
        return zones[wanted]
    if offset := _OFFSET.fullmatch(typed):
        return _proper_offset(*offset.groups("0"))
    if _POSIX.fullmatch(rule := name.strip().upper()):
        try:
            datetime.now(_posix_zone(rule)).utcoffset()
        except ValueError:
            raise ValueError(f"is not a whole POSIX rule. {_USE_A_NAME}") from None
        return rule
    if len(zones) == 1:
        raise ValueError("needs the time zone database. Install the system package tzdata")
    if meant := _meant(wanted):
        raise ValueError(f"is not a time zone. Did you mean {meant}?")
    raise ValueError(f"is not a time zone. {_USE_A_NAME}")


def _proper_offset(sign: str, hours: str, minutes: str) -> str:
    if int(minutes) not in (0, 15, 30, 45) or int(hours) + int(minutes) / 60 > _MOST_HOURS:
        raise ValueError(
            f"is not the offset of any zone. Give up to {_MOST_HOURS} hours, in steps of a "
            "quarter, as in UTC+5:30"
        )
    return f"UTC{'+' if sign in '+ ' else '-'}{int(hours):02}:{int(minutes):02}"


def _meant(wanted: str) -> str | None:
    """The city that was given alone or misspelt. A guess must not lead to another offset."""
    places = {key: zone for key, zone in _zones().items() if re.fullmatch(r"(?!etc)\D+/\D+", key)}
    # People often give the city alone.
    cities = {key.rpartition("/")[2]: zone for key, zone in reversed(places.items())}
    area, _, city = wanted.rpartition("/")
    if wanted in _ABBREVIATIONS or wanted in _NOT_CITIES:
        return _ABBREVIATIONS.get(wanted)
    if city in cities and (not area or cities[city][:2].lower() == area[:2]):
        return cities[city]
    if len(city) < _LEAST_CITY_LETTERS:
        return None
    # Only a slip of the fingers: a city that is merely spelt alike may lie anywhere.
    near = [zone for name, zone in cities.items() if _is_slip(city, name)]
    near = [zone for zone in near if not area or zone[:2].lower() == area[:2]]
    return near[0] if len(near) == 1 else None


def _is_slip(typed: str, name: str) -> bool:
    """Whether one letter was left out or doubled, or two changed places."""
    spots = range(len(name))
    return typed in {
        *(name[:at] + name[at + 1 :] for at in spots),
        *(name[: at + 1] + name[at:] for at in spots),
        *(name[:at] + name[at + 1 : at + 2] + name[at] + name[at + 2 :] for at in spots),
    }


ZoneName = Annotated[
    str, Field(max_length=64, examples=["Europe/Berlin"]), AfterValidator(_proper_name)
]
