"""Read or replace the schedule. A period dims the panel to a percentage, shows a preset, or both.

A time is such as 22:30, sunrise, sunset or sunset+30m. Days or dates come before it,
with an @. A period with dates beats one without.
The zone and the place stay until you give others.

examples:
  tlcmatrix schedule 22:00-07:00=10%
  tlcmatrix schedule 21:00-23:30=30% 23:30-06:30=0% --zone Europe/London
  tlcmatrix schedule sunset+30m-sunrise=20% --latitude 51.5 --longitude -0.1
  tlcmatrix schedule mon-fri@07:00-09:00=morning sat,sun@22:00-09:00=5%,night
  tlcmatrix schedule 12-24..12-26=holiday,exclusive mon-fri@except:01-01@18:00-08:00=off
  tlcmatrix schedule --clear
"""

import re
import sys
from argparse import ArgumentParser, Namespace
from typing import Any

from ...config.errors import UserError
from ..client import Client
from ..hours import hours_of
from ..options import Flags, add_daemon, add_flags, connect, given

_KEPT: Flags = {
    "zone": ("NAME", "a time zone, or '' for the daemon's"),
    "latitude": ("DEGREES", "north, for sunrise and sunset"),
    "longitude": ("DEGREES", "east"),
}
_EFFECT = re.compile(
    r"(?:(?P<percent>[\d.]+)%?(?:,(?=\D)|$))?(?P<preset>\w[\w.-]*)?(?P<exclusive>,exclusive)?"
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "periods", nargs="*", metavar="PERIOD", help="[DAYS@]START-END=PERCENT, PRESET or both"
    )
    add_flags(parser, _KEPT)
    parser.add_argument("--clear", action="store_true", help="remove every period")
    add_daemon(parser)


def _period(text: str, client: Client) -> dict[str, Any]:
    typed_hours, _, typed_effect = text.rpartition("=")
    hours = hours_of(typed_hours)
    effect = _EFFECT.fullmatch(typed_effect)
    if not (
        effect and (effect["percent"] or effect["preset"]) and hours.keys() & {"start", "dates"}
    ):
        raise UserError(f"{text!r} is not a period. Write it as 22:00-07:00=10%.")
    if typed_effect.lower() == "off" and typed_effect not in client.status()["presets"]:
        return hours | {"percent": 0}
    given_effects = {key: effect[key] for key in ("percent", "preset") if effect[key]}
    return hours | given_effects | ({"exclusive": True} if effect["exclusive"] else {})


def _line(period: dict[str, Any], zone: str | None) -> str:
    days = "".join(
        f"{'except ' * (key == 'except')}{','.join(period[key])} "
        for key in ("days", "dates", "except")
        if key in period
    )
    effects = (
        [f"{'only ' * ('exclusive' in period)}the preset {period['preset']}"]
        if "preset" in period
        else []
    )
    if period["percent"] < 100 or not effects:
        effects.append(f"at most {period['percent']:g} %")
    where = f" ({zone})" if zone else ""
    return f"{days}{period['start']} to {period['end']}{where}: {', '.join(effects)}"


def run(arguments: Namespace) -> None:
    if arguments.periods and arguments.clear:
        raise UserError("Give either periods or --clear. New periods replace the old ones.")
    change = {name: value or None for name, value in given(arguments, _KEPT).items()}
    client = connect(arguments)
    if arguments.periods or arguments.clear:
        change["periods"] = [_period(text, client) for text in arguments.periods]
    old = client.schedule()
    schedule = client.schedule(**old | change) if change else old
    lines = [_line(period, schedule["zone"]) for period in schedule["periods"]]
    print("\n".join(lines) or "The schedule is empty.")
    if gone := [_line(each, None) for each in old["periods"] if each not in schedule["periods"]]:
        print(
            f"This has replaced {'; '.join(gone)}. `tlcmatrix undo` brings it back.",
            file=sys.stderr,
        )
