"""AWTRIX's built-in apps Time and Date, as pages with a clock."""

from typing import Any, NamedTuple

from ...daemon.display import Display
from ...frames.kinds.awtrix.look import FONT
from ...frames.kinds.awtrix.sent import Sent, color
from ...frames.kinds.awtrix.spec import table_of
from ..actions.pages import remove_page
from .rotation import pages_of, put
from .sender import NO_UNDO


class BuiltIn(NamedTuple):
    """The settings that show it, and give its format and its colour."""

    switch: str
    format: str
    color: str
    usual_format: str


BUILT_IN = {
    "Time": BuiltIn("TIM", "TFORMAT", "TIME_COL", "%H:%M"),
    "Date": BuiltIn("DAT", "DFORMAT", "DATE_COL", "%d.%m.%y"),
}


def built_in_of(page_name: str) -> str:
    """Return the app that a page such as Time or Time-2 is a copy of."""
    name, _, number = page_name.partition("-")
    return name if number.isdigit() else page_name


def clock_of(display: Display, name: str, changes: dict[str, Any] | None = None) -> dict[str, Any]:
    """Return the content of a built-in app, by the remembered settings and these."""
    app = BUILT_IN[built_in_of(name)]
    settings = {**display.asked.memos, **(changes or {})}
    pattern = str(settings.get(app.format) or app.usual_format)
    rgb = int(settings.get(app.color) or 0)
    return {
        "kind": "clock",
        "font": FONT,
        # A space between hours and minutes asks for a colon that blinks.
        "format": pattern.replace(" %M", ":%M"),
        "blink_colon": " %M" in pattern,
        # Black stands for the usual colour.
        "color": f"#{rgb:06x}" if rgb else color(table_of(display.canvas).color),
    }


def put_clock(display: Display, name: str, when: str | None = None) -> None:
    put(display, name, {"content": clock_of(display, name), "when": when})


def fill_empty_panel(display: Display) -> None:
    """Show the time until there is another app, unless that was switched off."""
    if display.asked.memos.get("TIM", True):
        put_clock(display, "Time", when="otherwise")


def follow_settings(display: Display, sent: Sent) -> None:
    for name, app in BUILT_IN.items():
        copies = [page for page in pages_of(display) if built_in_of(page.name) == name]
        is_wanted = sent.flag(app.switch, bool(copies))
        has_news = app.switch in sent or app.format in sent or app.color in sent
        for page in copies if has_news else ():
            if not is_wanted:
                remove_page(display, page.name, rules=NO_UNDO)
            else:
                is_filler = page.spec.when == "otherwise" and app.switch not in sent
                put_clock(display, page.name, "otherwise" if is_filler else None)
        if is_wanted and not copies:
            put_clock(display, name)
