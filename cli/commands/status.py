"""Say what the panel shows, and how it is doing.

examples:
  tlcmatrix status
  tlcmatrix status --json
"""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from ..options import add_daemon, connect
from ..wording import brightness_line, page_line, time_left, timer_line, value_line

_LOOP_STATES = {
    "refreshing": "{refresh_hz:.0f} Hz, of {asked_hz:g} asked",
    "resting": "resting: this picture needs no refreshing",
    "down": "down",
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the API's reply")
    add_daemon(parser)


def _loop_lines(loop: dict[str, Any]) -> Iterator[tuple[str, str]]:
    line = _LOOP_STATES[loop["state"]].format(**loop)
    if loop.get("timed_by") in ("uart", "pio"):
        line += f", timed by the {loop['timed_by'].upper()}"
    if count := loop.get("planes_in_turn"):
        line += f", with {count} short plane{'s' * (count > 1)} in turn"
    yield "refresh", line
    added, unrepaid, taken = (
        f"{1000 * loop.get(f'stall_light_{name}_s', 0):.1f} ms"
        for name in ("added", "unrepaid", "taken")
    )
    if loop.get("stall_light_added_s") or loop.get("stall_light_taken_s"):
        yield "stalls", f"added {added} of light ({unrepaid} not yet repaid), and took {taken}"


def _lines(status: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Put the status into lines of text.

    An older daemon lacks the fields that are read with `get`.
    """
    panel = status["panel"]
    loop = status["loop"]
    size = "{digits} digits," if panel.get("digits") else "{width} x {height}"
    board = size + " {color}, 1/{scan} scan, {chips} x {chip}, {bits} bits"
    yield "panel", board.format(**panel) + (", simulated" if panel["backend"] == "sim" else "")
    yield "showing", status["showing"]
    if status.get("dark") and (status["showing"] != "nothing" or status["layers"]):
        yield "dark", status["dark"]
    for layer in reversed(status["layers"]):
        region = f" at {layer['region']}" if layer["region"] else ""
        yield "layer", f"{layer['name']}: {layer['summary']}{region}{time_left(layer)}"
    for page in status.get("pages", ()):
        yield "page", page_line(page)
    for notice in status["notices"]:
        yield "notice", f"{notice['id']}: {notice['summary']}{time_left(notice)}"
    for value in status.get("values", ()):
        yield "value", value_line(value)
    for timer in status.get("timers", ()):
        yield "timer", timer_line(timer)
    yield "brightness", brightness_line(status["brightness"])
    yield "current", f"{status['current_ma']:.1f} mA through all LEDs"
    yield from _loop_lines(loop)
    for problem in status["problems"]:
        yield "problem", problem


def run(arguments: Namespace) -> None:
    status = connect(arguments).status()
    if arguments.json:
        print(json.dumps(status, indent=2))
        return
    for label, line in _lines(status):
        print(f"{label:12}{line}")
