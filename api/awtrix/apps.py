"""AWTRIX's loop of apps, as the pages of our rotation."""

from contextlib import suppress
from typing import Any

from ...config.errors import NotFound, TooLarge
from ...daemon.display import Display
from ...frames.asked.placement import MAIN
from ...frames.kinds.awtrix.inserts import VALUE_PREFIX
from ...frames.kinds.awtrix.sent import BadJson, Sent, own_name, words
from ...frames.kinds.awtrix.spec import AwtrixSpec
from ...frames.kinds.playlist import MAX_PAGES
from ...frames.scene.pieces import stage_in
from ..actions.pages import RotationRequest, arrange, remove_page, show_page
from ..actions.values import remove_value
from ..mqtt.following import inserted_sources
from ..parsing import validated
from . import clocks
from .rotation import LONGEST_S, page_names, pages_of, put
from .sender import NO_UNDO, SOURCE

# They say where and how long it shows, and not how it looks. Every page is saved.
_PAGE_KEYS = ("duration", "pos", "lifetime", "lifetimeMode", "save")


def spec_of(body: dict[str, Any], other_keys: tuple[str, ...]) -> AwtrixSpec:
    return validated(
        AwtrixSpec, {"sent": {key: body[key] for key in body if key not in other_keys}}
    )


def custom(display: Display, name: str, body: object) -> None:
    name = own_name(name)
    if body is None or body == {}:
        _remove(display, [page for page in page_names(display) if page.startswith(name)])
    elif not isinstance(body, list):
        _put_app(display, name, Sent(body))
    elif len(body) > MAX_PAGES:
        raise TooLarge(f"The array is past the limit of {MAX_PAGES} apps. Send fewer.")
    else:
        for number, sent in enumerate([Sent(each) for each in body]):
            _put_app(display, f"{name}{number}", sent)
    _remove_unused_values(display)


def _put_app(display: Display, name: str, sent: Sent) -> None:
    spec = spec_of(sent.values, _PAGE_KEYS)
    duration_s = spec.look(stage_in(None, display.canvas)).repeat_s
    duration_s = duration_s or sent.number("duration", 0, 0, LONGEST_S)
    place = sent.number("pos", -1, -1, MAX_PAGES)
    is_new = name not in page_names(display)
    values = {
        "content": spec,
        "duration": min(max(duration_s, 0.1), LONGEST_S) if duration_s else None,
        "lifetime": sent.number("lifetime", 0, 0, 365 * LONGEST_S) or None,
        "when_stale": "mark" if sent.number("lifetimeMode", 0, 0, 1) else "remove",
        "position": min(int(place), MAX_PAGES - 1) if is_new and place >= 0 else None,
    }
    put(display, name, values)


def _remove(display: Display, names: list[str]) -> None:
    for name in names:
        with suppress(NotFound):
            remove_page(display, name, rules=NO_UNDO)
    if names and MAIN not in display.asked.usual_layers:
        clocks.fill_empty_panel(display)


def _remove_unused_values(display: Display) -> None:
    asked = display.asked
    for name in asked.values.keys() - inserted_sources(asked).keys():
        if name.startswith(VALUE_PREFIX):
            with suppress(NotFound):
                remove_value(display, name, NO_UNDO)


def switch(display: Display, sent: Sent) -> None:
    name = own_name(words(sent.get("name")) or "_")
    sent.get("fast")  # Every switch is at once.
    names = page_names(display)
    if name not in names and name.title() in clocks.BUILT_IN:
        name = "clock" if name.title() == "Time" and "clock" in names else name.title()
        if name not in names:
            clocks.put_clock(display, name)
    show_page(display, name)


def reorder(display: Display, body: object) -> None:
    """Make the loop the apps that are listed. Pages that others have sent stay, behind them."""
    if not isinstance(body, list):
        raise BadJson('The body must be an array of names, such as ["Time", "weather"].')
    order: list[str] = []
    for name in (own_name(words(each) or "_") for each in body[:MAX_PAGES]):
        if name in clocks.BUILT_IN:
            copies = sum(clocks.built_in_of(each) == name for each in order)
            order.append(f"{name}-{copies + 1}" if copies else name)
            clocks.put_clock(display, order[-1])
        elif name in page_names(display) and name not in order:
            order.append(name)
    if order:
        own = [page.name for page in pages_of(display) if page.source == SOURCE]
        _remove(display, [name for name in own if name not in order])
        arrange(display, validated(RotationRequest, {"order": order}))
