"""Named pages: the playlist on the layer `main`, changed one page at a time."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from pydantic import ConfigDict, Field

from ...config.errors import NotFound, UserError
from ...config.model import Model, Whole
from ...daemon.display import Display
from ...daemon.state.keeper import Rules
from ...daemon.status.content import PageStatus
from ...daemon.status.view import View
from ...frames.asked import rotation
from ...frames.asked.asked import Asked, AskedLayer, AskedPage, Layers, without
from ...frames.asked.deadline import Deadline, Now
from ...frames.asked.placement import MAIN
from ...frames.core.fields import Name
from ...frames.kinds.playlist import (
    MAX_PAGES,
    Page,
    PageContent,
    PageSeconds,
    PageTimes,
    Playlist,
    Transition,
)
from ...frames.kinds.text import with_examples
from ...frames.kinds.text_or_content import TextOrContent
from ...frames.scene.sign import Sign
from ...frames.scene.timers import as_sent_anew
from ..parsing import checked_name
from .building import count_as_taken, first_build
from .etags import ALWAYS, Condition

_NO_PAGES = "There are no pages yet. `tlcmatrix page` adds one."


class PageRequest(PageTimes, TextOrContent):
    """One page of the rotation: a text's fields, or `content`."""

    model_config = ConfigDict(
        json_schema_extra=with_examples(
            {"text": "12°C", "icon": "rain", "lifetime": 3600},
            {"content": {"kind": "clock"}, "duration": 10},
        )
    )

    content: PageContent | None = None
    """Any content but a playlist, in place of a text's fields."""
    position: Whole | None = Field(None, ge=0)
    """Its place, from 0. By default a page keeps its place, and a new one comes last."""


class StoredPage(PageTimes):
    content: PageContent

    @classmethod
    def of(cls, page: AskedPage) -> "StoredPage":
        return cls.model_construct(**{name: getattr(page.spec, name) for name in cls.model_fields})


class RotationRequest(Model):
    """What is left out stays as it is."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"transition": "slide"}]})

    order: tuple[Name, ...] = Field((), max_length=MAX_PAGES, fail_fast=True)
    """These pages come first, and the others follow as they were."""
    transition: Transition | None = None
    """How a page gives way to the next: none, slide or fade."""
    duration: PageSeconds | None = None
    """Seconds in place of the 5, for the pages that have no `duration`."""
    hold: bool | None = None
    """Stay on the page that shows, or go on again. Turning by hand works meanwhile."""


def put_page(
    display: Display,
    name: str,
    request: PageRequest,
    source: str,
    is_on_wall: bool = False,
    condition: Condition = ALWAYS,
) -> PageStatus:
    main = display.asked.usual_layers.get(MAIN)
    checked_name(name)
    region = main.placement.region if main else None
    content = first_build(display, request.shown(), region)
    fields = {field: getattr(request, field) for field in PageTimes.model_fields}
    stand_in = (
        first_build(display, request.stale_content, region) if request.stale_content else None
    )
    if stand_in:
        fields["when_stale"] = stand_in.spec
    spec = Page.model_validate({"name": name, "content": content.spec, **fields})
    _check_place(spec, display.asked)
    page = AskedPage(name, spec, source, Deadline.after(spec.lifetime, display.clock()))

    def put(sign: Sign, now: Now) -> Asked:
        asked = sign.asked
        _check(condition, asked, name)
        own = page
        if not condition.if_match:
            asked = as_sent_anew(asked, spec.content, now)
        elif (old := _find(asked, name)).spec.lifetime == spec.lifetime:
            # An edit is no news from the page's sender, so its times run on.
            own = replace(page, deadline=old.deadline)

        def add(layer: AskedLayer | None) -> AskedLayer:
            layer = rotation.with_page(layer, own, request.position, now)
            return rotation.counting_from_1970(layer) if is_on_wall else layer

        return _with_main(asked, add).without_test_pattern()

    view = display.change(f"page {name}", put, condition.rules)
    count_as_taken(display, content, source)
    return _status_of(page, view)


def read_page(display: Display, name: str) -> StoredPage:
    return StoredPage.of(_find(display.asked, name))


def remove_page(
    display: Display, name: str, condition: Condition = ALWAYS, rules: Rules | None = None
) -> None:
    def remove(sign: Sign, now: Now) -> Asked:
        _check(condition, sign.asked, name)
        return _with_main(sign.asked, lambda layer: rotation.without_page(layer, name))

    display.change(f"page {name}", remove, rules or condition.rules)


def show_page(display: Display, name: str) -> PageStatus:
    """Turn to a page. One that is parked, or that waits, is left where it is."""

    def turn(sign: Sign, now: Now) -> Asked:
        asked = sign.asked
        _find(asked, name)
        playing = sign.scene.layers.get(MAIN)
        if not playing or (playing.asked.pages and name not in _showable(sign, MAIN)):
            return asked
        turned = rotation.turned_to(playing.asked, name)
        return replace(asked, layers={**asked.layers, MAIN: turned})

    view = display.change("turn", turn)
    return _status_of(_find(view.sign.asked, name), view)


def next_page(display: Display, step: int = 1) -> None:
    """Turn every playlist on. A step of -1 turns back."""

    def turn(sign: Sign, now: Now) -> Asked:
        layers = dict(sign.asked.layers)
        for name, playing in sign.scene.layers.items():
            if showing := playing.page_name(now):
                names = _showable(sign, name)
                following = names[(names.index(showing) + step) % len(names)]
                layers[name] = rotation.turned_to(playing.asked, following)
        return replace(sign.asked, layers=layers)

    display.change("turn", turn)


def arrange(display: Display, request: RotationRequest) -> list[PageStatus]:
    options = request.model_dump(include={"transition", "duration"}, exclude_none=True)

    def order(layer: AskedLayer | None) -> AskedLayer:
        if layer is None:
            raise NotFound(_NO_PAGES)
        layer = rotation.ordered(layer, request.order)
        return layer.with_pages(layer.pages, **options)

    def change(sign: Sign, now: Now) -> Asked:
        asked = _with_main(sign.asked, order)
        if request.hold is None or MAIN not in asked.layers:
            return asked
        main = rotation.as_playlist(asked.layers[MAIN])
        hold = (sign.scene.page_name(now) or main.pages[0].name) if request.hold else None
        return replace(asked, layers={**asked.layers, MAIN: main.with_pages(main.pages, hold=hold)})

    return PageStatus.all_of(display.change("pages", change))


def _with_main(asked: Asked, edit: Callable[[AskedLayer | None], AskedLayer | None]) -> Asked:
    def edit_layers(layers: Layers) -> Layers:
        main = edit(layers.get(MAIN))
        return {**layers, MAIN: main} if main else without(layers, MAIN)

    return asked.edited(edit_layers)


def _showable(sign: Sign, layer_name: str) -> list[str]:
    content = sign.scene.layers[layer_name].content
    return content.names if isinstance(content, Playlist) else []


def _find(asked: Asked, name: str) -> AskedPage:
    for layer in asked.every_layer():
        if layer.name == MAIN:
            with suppress(NotFound):
                return rotation.page_in(layer, name)
    return rotation.page_in(asked.layers.get(MAIN), name)


def _check(condition: Condition, asked: Asked, name: str) -> None:
    if condition.is_given:
        body = None
        with suppress(NotFound):
            body = StoredPage.of(_find(asked, name))
        condition.check(f"page {name}", body)


def _check_place(page: Page, asked: Asked) -> None:
    if asked.schedule.latitude is None and any(hours.follows_the_sun for hours in page.hours):
        raise UserError(
            "Sunrise and sunset need a place. Give the schedule a latitude and a longitude first."
        )


def _status_of(page: AskedPage, view: View) -> PageStatus:
    for layer in view.sign.asked.every_layer():
        for each in layer.pages:
            if layer.name == MAIN and each.name == page.name:
                return PageStatus.of(each, layer, view)
    return PageStatus.ended(page)
