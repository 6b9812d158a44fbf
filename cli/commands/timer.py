"""Count down or up; or pause, resume, toggle or reset a timer. With no time, it is a stopwatch.

examples:
  tlcmatrix timer 5m --done Tea
  tlcmatrix timer pause
  tlcmatrix timer --until 2027-01-01 --done "Happy New Year" --page new-year
  tlcmatrix timer 20m --name game --paused --layer clock --region 0,0,32,8
  tlcmatrix timer toggle --name game
"""

from argparse import ArgumentParser, Namespace

from ..options import TEXT_STYLE, Flags, add_content_or_page, connect, given, show_content

_ACTIONS = ("pause", "start", "resume", "toggle", "reset")
_FLAGS: Flags = {
    "until": ("TIME", "count down to this time, such as 18:00 or 2027-01-01T00:00"),
    "since": ("TIME", "count up from this time"),
    "done": ("TEXT", "what to show at zero"),
    "name": ("NAME", "tells it from other timers (default: the page's or layer's name, or timer)"),
    "paused": (None, "wait to be started"),
    "blink_colon": (None, "blink its colons once a second"),
    **TEXT_STYLE,
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "time", nargs="*", help=f"how long, such as 5m or 1h30m; or one of {', '.join(_ACTIONS)}"
    )
    add_content_or_page(parser, _FLAGS)


def run(arguments: Namespace) -> None:
    words = arguments.time
    name = arguments.name or arguments.page or arguments.layer or "timer"
    with connect(arguments) as client:
        if words and words[0] in _ACTIONS:
            client.timer(words[1] if words[1:] else name, words[0])
            return
        content = {"kind": "timer", "duration": " ".join(words) or None, "name": name}
        is_there = name in [timer["name"] for timer in client.status()["timers"]]
        show_content(arguments, content | given(arguments, _FLAGS))
        # A named timer goes on when it is sent again, but who types this wants it from the start.
        if is_there:
            client.timer(name, "pause" if arguments.paused else "start")
            client.timer(name, "reset")
