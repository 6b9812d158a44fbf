"""Named pages: the playlist on the layer `main`, changed one page at a time."""

from collections.abc import Iterator
from contextlib import contextmanager

from pydantic import ConfigDict, Field

from ...config.errors import NotFound
from ...config.model import Model, Whole
from ...daemon.display import Display
from ...daemon.status import PageStatus
from ...frames.core.fields import Name
from ...frames.kinds.playlist import (
    MAX_PAGES,
    Page,
    PageContent,
    PageSeconds,
    PageTimes,
    Transition,
    Turn,
)
from ...frames.kinds.text_or_content import TextOrContent, with_examples
from ...frames.scene.layer import MAIN
from ...frames.scene.rotation import Rotation
from ..requests import checked_name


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


class RotationRequest(Model):
    """What is left out stays as it is."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"transition": "slide"}]})

    order: tuple[Name, ...] = Field((), max_length=MAX_PAGES)
    """These pages come first, and the others follow as they were."""
    transition: Transition | None = None
    """How a page gives way to the next: none, slide or fade."""
    duration: PageSeconds | None = None
    """Seconds in place of the 5, for the pages that have no `duration`."""
    hold: bool | None = None
    """Stay on the page that shows, or go on again. Turning by hand works meanwhile."""


@contextmanager
def _rotation(display: Display, saved_as: str | None) -> Iterator[Rotation]:
    with display.changing(saved_as) as now, display.scene.rotation(MAIN, display.stage, now) as it:
        yield it


def put_page(
    display: Display, name: str, request: PageRequest, source: str, is_on_wall: bool = False
) -> PageStatus:
    times = {field: getattr(request, field) for field in PageTimes.model_fields}
    page = Page.model_validate({"name": checked_name(name), "content": request.shown(), **times})
    while True:
        layer, stage = display.scene.layers.get(MAIN), display.stage
        stage = stage.sized(layer.box.width, layer.box.height) if layer else stage
        turn = Turn.of(name, page, page.content.build(stage), stage)
        with display.reading():
            with _rotation(display, f"page {name}") as rotation:
                # The layer may have got another region while the page was built.
                if is_put := rotation.stage == stage:
                    rotation.put(turn, request.position, source)
                    rotation.is_on_wall = is_on_wall
                    display.scene.end_test_pattern()
            if is_put:
                display.took(turn.content, source)
                return _status_of(name, display)


def read_page(display: Display, name: str) -> StoredPage:
    with display.reading() as now:
        page = Rotation(MAIN, display.scene.layers.get(MAIN), display.stage, now).page(name)
    return StoredPage(**{field: getattr(page, field) for field in StoredPage.model_fields})


def remove_page(display: Display, name: str) -> None:
    with _rotation(display, f"page {name}") as rotation:
        rotation.remove(name)


def show_page(display: Display, name: str) -> PageStatus:
    with display.reading():
        with _rotation(display, "turn") as rotation:
            rotation.go_to(name)
        return _status_of(name, display)


def arrange(display: Display, request: RotationRequest) -> list[PageStatus]:
    with _rotation(display, "pages") as rotation:
        if rotation.showing is None:
            raise NotFound("There are no pages yet. Add one first, as with `tlcmatrix page`.")
        rotation.order(request.order)
        rotation.options = request.model_dump(include={"transition", "duration"}, exclude_none=True)
        if request.hold is not None:
            rotation.is_held = request.hold
    return display.status().pages


def _status_of(name: str, display: Display) -> PageStatus:
    return next(page for page in display.status().pages if page.name == name)
