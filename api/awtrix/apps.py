"""AWTRIX's loop of apps, as the pages of our rotation."""

from contextlib import suppress
from typing import Any

from ...config.errors import NotFound, TooLarge
from ...daemon.display import Display
from ...frames.kinds.playlist import MAX_PAGES, PlaylistSpec
from ...frames.scene.pieces import stage_in
from ...frames.scene.placement import MAIN
from ..actions.pages import PageRequest, RotationRequest, arrange, put_page, remove_page, show_page
from ..parsing import validated
from .band import Band
from .look import lettering, look
from .sent import NO_UNDO, SOURCE, BadJson, Sent, color, ignored, own_name, table_of, words

LONGEST_S = 86_400
# In the order of their numbers, each with the nearest of ours.
TRANSITIONS = {
    "Random": "slide",
    "Slide": "slide",
    "Dim": "fade",
    "Zoom": "fade",
    "Rotate": "slide",
    "Pixelate": "fade",
    "Curtain": "slide",
    "Ripple": "fade",
    "Blink": "none",
    "Reload": "slide",
    "Fade": "fade",
}
_USUAL_S = 7
# The setting that shows each, those for its format and its colour, and its usual format.
_BUILT_IN = {
    "Time": ("TIM", "TFORMAT", "TIME_COL", "%H:%M"),
    "Date": ("DAT", "DFORMAT", "DATE_COL", "%d.%m.%y"),
}


def rotation(display: Display) -> PlaylistSpec | None:
    return spec if isinstance(spec := display.asked.spec_of(MAIN), PlaylistSpec) else None


def page_names(display: Display) -> list[str]:
    return [page.name for page in display.status().pages]


def usual_s(display: Display) -> float:
    pages = rotation(display)
    return pages.duration if pages and pages.duration else _USUAL_S


def custom(display: Display, name: str, body: object) -> None:
    name = own_name(name)
    if body is None or body == {}:
        for page in page_names(display):
            if page.startswith(name):
                with suppress(NotFound):
                    remove_page(display, page, rules=NO_UNDO)
    elif not isinstance(body, list):
        _put_app(display, name, Sent(body))
    elif len(body) > MAX_PAGES:
        raise TooLarge(f"The array is past the limit of {MAX_PAGES} apps. Send fewer.")
    else:
        for number, sent in enumerate([Sent(each) for each in body]):
            _put_app(display, f"{name}{number}", sent)


def _put_app(display: Display, name: str, sent: Sent) -> None:
    shown = look(sent, table_of(display), stage_in(None, display.canvas))
    asked_s, place = sent.number("duration", 0, 0, LONGEST_S), sent.number("pos", -1, -1, MAX_PAGES)
    duration_s = shown.repeat_s or asked_s
    is_new = name not in page_names(display)
    sent.get("save")  # Every page is saved.
    values = {
        "content": shown.spec,
        "duration": min(max(duration_s, 0.1), LONGEST_S) if duration_s else None,
        "lifetime": sent.number("lifetime", 0, 0, 365 * LONGEST_S) or None,
        "when_stale": "mark" if sent.number("lifetimeMode", 0, 0, 1) else "remove",
        "position": min(int(place), MAX_PAGES - 1) if is_new and place >= 0 else None,
    }
    _put(display, name, values)
    sent.log_unread()


def _put(display: Display, name: str, values: dict[str, Any]) -> None:
    is_first = rotation(display) is None
    put_page(display, name, validated(PageRequest, values), SOURCE)
    if is_first:
        arrange(display, RotationRequest(duration=_USUAL_S, transition="slide"))


def switch(display: Display, sent: Sent) -> None:
    name, names = own_name(words(sent.get("name")) or "_"), page_names(display)
    sent.get("fast")  # Every switch is at once.
    if name not in names and name.title() in _BUILT_IN:
        name = "clock" if name.title() == "Time" and "clock" in names else name.title()
        if name not in names:
            _put_clock(display, name, {})
    show_page(display, name)


def reorder(display: Display, body: object) -> None:
    if not isinstance(body, list):
        raise BadJson('The body must be an array of names, such as ["Time", "weather"].')
    names, asked = page_names(display), [own_name(words(each) or "_") for each in body]
    if order := [name for name in dict.fromkeys(asked) if name in names]:
        arrange(display, validated(RotationRequest, {"order": order}))


def set_built_in(display: Display, sent: Sent) -> None:
    for name, (shows, pattern, shade, _) in _BUILT_IN.items():
        is_there = name in page_names(display)
        # A space between hours and minutes asks for a colon that blinks.
        asked = {"format": words(sent.get(pattern)).replace(" %M", ":%M")}
        asked["color"] = color(sent.get(shade)) or ""
        changes = {key: value for key, value in asked.items() if value}
        if not sent.flag(shows, is_there):
            if is_there:
                remove_page(display, name)
            elif changes:
                ignored(f"{pattern} or {shade}, since there is no app {name}; send {shows}: true")
        elif changes or not is_there:
            _put_clock(display, name, changes)


def _put_clock(display: Display, name: str, changes: dict[str, str]) -> None:
    band = Band(*display.settings.canvas_size)
    clock = lettering(band, table_of(display)) | {"kind": "clock", "format": _BUILT_IN[name][-1]}
    for page in pages.pages if (pages := rotation(display)) else ():
        if page.name == name and page.content.kind == "clock":
            clock = page.content.model_dump()
    _put(display, name, {"content": clock | changes})


def set_rotation(display: Display, sent: Sent) -> None:
    changes: dict[str, object] = {}
    if "ATIME" in sent:
        changes["duration"] = sent.number("ATIME", _USUAL_S, 1, LONGEST_S)
    if "ATRANS" in sent:
        changes["hold"] = not sent.flag("ATRANS")
    if "TEFF" in sent:
        number = int(sent.number("TEFF", 1, 0, len(TRANSITIONS) - 1))
        changes["transition"] = [*TRANSITIONS.values()][number]
    if changes and rotation(display):
        arrange(display, validated(RotationRequest, changes))
    elif changes:
        ignored("ATIME, ATRANS or TEFF, since there is no app yet")
