"""Changes to the pages of a layer, one at a time."""

from collections.abc import Sequence
from dataclasses import replace

from ...config.errors import NotFound, TooLarge
from ...config.faults.describe import nearest
from ..kinds.playlist import MAX_PAGES, Page, PlaylistSpec
from .asked import AskedLayer, AskedPage, Cue
from .deadline import NEVER, Now
from .placement import MAIN, WHOLE_PANEL

# The source of the text that shows until there is something else to show.
GREETING = "greeting"


def as_playlist(layer: AskedLayer) -> AskedLayer:
    """Return a playlist as it is, and other content as a playlist of one page."""
    if layer.pages:
        return layer
    page = Page.model_validate({"content": layer.spec})
    only = AskedPage(page.content.kind, page, layer.source)
    return replace(layer, spec=PlaylistSpec(pages=(page,)), pages=(only,))


def page_in(layer: AskedLayer | None, name: str) -> AskedPage:
    pages = {page.name: page for page in as_playlist(layer).pages} if layer else {}
    if name not in pages:
        near = nearest(name, pages)
        there = f"The pages are: {', '.join(pages) or 'none'}."
        hint = f"Did you mean {near}?" if near else there
        raise NotFound(f"There is no page {name[:40]!r}. {hint}")
    return pages[name]


def with_page(
    layer: AskedLayer | None, page: AskedPage, position: int | None, now: Now
) -> AskedLayer:
    """Add or replace a page. With no `position` it keeps its place, or comes last."""
    if layer is None or layer.source == GREETING:
        spec = PlaylistSpec(pages=(page.spec,))
        return AskedLayer(MAIN, spec, WHOLE_PANEL, page.source, pages=(page,))
    layer = _with_lifetime_on_its_pages(as_playlist(layer), now)
    by_name = {each.name: each for each in layer.pages} | {page.name: page}
    if len(by_name) > MAX_PAGES:
        raise TooLarge(
            f"There are {MAX_PAGES} pages, which is the limit. Remove one, or reuse a name."
        )
    pages = list(by_name.values())
    if position is not None:
        pages = [each for each in pages if each is not page]
        pages.insert(position, page)
    return replace(layer, source=page.source).with_pages(pages)


def without_page(layer: AskedLayer | None, name: str) -> AskedLayer | None:
    """Remove a page. The last one takes its layer with it."""
    page_in(layer, name)
    staying = [page for page in layer.pages if page.name != name] if layer else []
    return layer.with_pages(staying) if layer and staying else None


def ordered(layer: AskedLayer, names: Sequence[str]) -> AskedLayer:
    """Put these pages first. The others follow as they were."""
    layer = as_playlist(layer)
    first = {name: page_in(layer, name) for name in names}
    return layer.with_pages(list((first | {page.name: page for page in layer.pages}).values()))


def turned_to(layer: AskedLayer, name: str) -> AskedLayer:
    """Show this page now. If a page was held, this one is held in its place."""
    page_in(layer, name)
    layer = as_playlist(layer)
    hold = name if layer.held_page else None
    return replace(layer.with_pages(layer.pages, hold=hold), cue=Cue(name))


def counting_from_1970(layer: AskedLayer) -> AskedLayer:
    """Make the time alone say which page shows, so that every Pi of a wall has the same."""
    if layer.placement.start_at is not None:
        return layer
    return replace(layer, placement=layer.placement.model_copy(update={"start_at": 0.0}))


def _with_lifetime_on_its_pages(layer: AskedLayer, now: Now) -> AskedLayer:
    """Hand the layer's lifetime to the pages that it has, so that a new page outlives them."""
    if layer.end == NEVER:
        return layer
    placement = layer.placement
    ending = {"lifetime": placement.lifetime, "expires": placement.expires, "when_stale": "remove"}
    pages = [
        replace(page, spec=page.spec.model_copy(update=ending), deadline=layer.deadline)
        if page.end.left_s(now) > layer.end.left_s(now)
        else page
        for page in layer.pages
    ]
    endless = placement.model_copy(update={"lifetime": None, "expires": None})
    return replace(layer, placement=endless, deadline=NEVER).with_pages(pages)
