"""Read or replace the schedule. A period dims the panel to a percentage, shows a preset, or both.

A time is such as 22:30, sunrise, sunset or sunset+30m. Days come before a period, with an @.
The zone and the place stay until you give others.

examples:
  tlcmatrix schedule 22:00-07:00=10%
  tlcmatrix schedule 21:00-23:30=30% 23:30-06:30=0% --zone Europe/London
  tlcmatrix schedule sunset+30m-sunrise=20% --latitude 51.5 --longitude -0.1
  tlcmatrix schedule mon-fri@07:00-09:00=morning sat,sun@22:00-09:00=5%,night
  tlcmatrix schedule --clear
"""

import re
from argparse import ArgumentParser, Namespace
from typing import Any

from ...config.errors import UserError
from ..options import Flags, add_daemon, add_flags, connect, given

_KEPT: Flags = {
    "zone": ("NAME", "a time zone, or '' for the daemon's"),
    "latitude": ("DEGREES", "north, for sunrise and sunset"),
    "longitude": ("DEGREES", "east"),
}
_TIME = r"[\d:]+|sun(?:rise|set)(?:[+-](?:[\d.]+(?:h|min|m))+)?"
_PERIOD = re.compile(
    rf"(?:(?P<days>[^@]+)@)?(?P<start>{_TIME})[-–](?P<end>{_TIME})="
    r"(?:(?P<percent>[\d.]+)%?(?:,(?=\D)|$))?(?P<preset>\w[\w.-]*)?",
    re.IGNORECASE,
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "periods", nargs="*", metavar="PERIOD", help="[DAYS@]START-END=PERCENT, PRESET or both"
    )
    add_flags(parser, _KEPT)
    parser.add_argument("--clear", action="store_true", help="remove every period")
    add_daemon(parser)


def _period(text: str) -> dict[str, str]:
    match = _PERIOD.fullmatch(text)
    if not (match and (match["percent"] or match["preset"])):
        raise UserError(f"{text!r} is not a period. Write it as 22:00-07:00=10%.")
    return {key: value for key, value in match.groupdict().items() if value}


def _line(period: dict[str, Any], zone: str | None) -> str:
    days = f"{','.join(period['days'])} " if "days" in period else ""
    effects = [f"the preset {period['preset']}"] if "preset" in period else []
    if period["percent"] < 100 or not effects:
        effects.append(f"at most {period['percent']:g} %")
    where = f" ({zone})" if zone else ""
    return f"{days}{period['start']} to {period['end']}{where}: {', '.join(effects)}"


def run(arguments: Namespace) -> None:
    if arguments.periods and arguments.clear:
        raise UserError("Give either periods or --clear. New periods replace the old ones.")
    change = {name: value or None for name, value in given(arguments, _KEPT).items()}
    if arguments.periods or arguments.clear:
        change["periods"] = [_period(text) for text in arguments.periods]
    client = connect(arguments)
    schedule = client.schedule()
    if change:
        schedule = client.schedule(**schedule | change)
    lines = [_line(period, schedule["zone"]) for period in schedule["periods"]]
    print("\n".join(lines) or "The schedule is empty.")
