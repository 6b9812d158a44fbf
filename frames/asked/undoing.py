"""Takes one change back, and leaves later changes to other things alone.

Each function is given a thing as it is now, as it was before the change, and as it was after it.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from ...config.errors import TooLarge
from ..kinds.playlist import MAX_PAGES
from .asked import Asked, AskedLayer, AskedNotice, AskedPage, Layers, without
from .placement import MAIN, TEST_PATTERN
from .rotation import as_playlist

Thing = TypeVar("Thing")


def undone(now: Asked, before: Asked, after: Asked) -> Asked:
    """What comes back has its own deadline and its old place."""
    usual = _layers(now.usual_layers, before.usual_layers, after.usual_layers)
    asked = now.with_usual_layers(usual)
    if now.interlude and before.interlude and now.interlude.preset == before.interlude.preset:
        asked = replace(asked, layers=_layers(now.layers, before.layers, after.layers))
    return replace(
        asked,
        preset=before.preset if now.preset == after.preset else now.preset,
        level=before.level if now.level is after.level else now.level,
        schedule=now.schedule if before.schedule is after.schedule else before.schedule,
        notices=_notices(now.notices, before.notices, after.notices),
        icons=_stored(now.icons, before.icons, after.icons),
        presets=_stored(now.presets, before.presets, after.presets),
        values=_stored(now.values, before.values, after.values),
        timers={**before.timers, **now.timers},
    )


def _stored(
    now: Mapping[str, Thing], before: Mapping[str, Thing], after: Mapping[str, Thing]
) -> Mapping[str, Thing]:
    things = dict(now)
    for name in after.keys() - before.keys():
        if things.get(name) is after[name]:
            del things[name]
    for name, old in before.items():
        if name not in after:
            things.setdefault(name, old)
        elif after[name] is not old:
            things[name] = old
    return things


def _notices(
    now: Sequence[AskedNotice], before: Sequence[AskedNotice], after: Sequence[AskedNotice]
) -> tuple[AskedNotice, ...]:
    old_specs = {id(notice.spec) for notice in before}
    new_specs = {id(notice.spec) for notice in after}
    queue = [notice for notice in now if id(notice.spec) not in new_specs - old_specs]
    for place, notice in enumerate(before):
        if id(notice.spec) not in new_specs:
            queue.insert(place, notice)
    return tuple(queue)


def _layers(now: Layers, before: Layers, after: Layers) -> Layers:
    layers = dict(now)
    for name in after.keys() - before.keys():
        if name in layers and layers[name].sending is after[name].sending:
            del layers[name]
    names = list(layers)
    for place, (name, old) in enumerate(without(before, TEST_PATTERN).items()):
        if after.get(name) is not old:
            layers[name] = _layer(layers.get(name), old, after.get(name))
            if name not in names:
                names.insert(place, name)
    return {name: layers[name] for name in names}


def _layer(now: AskedLayer | None, before: AskedLayer, after: AskedLayer | None) -> AskedLayer:
    if after and after.sending is before.sending:
        return _with_pages_back(now, as_playlist(before), as_playlist(after))
    if now is None:
        return before
    is_sent_again = after is None or now.sending is not after.sending
    if is_sent_again and before.name != MAIN:
        return now
    later = _later_pages(now, after)
    if not later:
        return before
    old = as_playlist(before)
    by_name = {page.name: page for page in old.pages}
    for page in later:
        # Two messages that were each sent alone are both called "text".
        is_clash = page.name in by_name and not page.spec.name
        name = f"{page.name}-later" if is_clash else page.name
        by_name[name] = replace(page, name=name)
    return _with_pages(old, list(by_name.values()))


def _later_pages(now: AskedLayer, after: AskedLayer | None) -> Sequence[AskedPage]:
    """Return the pages that were sent after the change."""
    if after is None:
        return as_playlist(now).pages
    put_by_change = {id(page.spec.content) for page in as_playlist(after).pages}
    return [page for page in now.pages if id(page.spec.content) not in put_by_change]


def _with_pages_back(now: AskedLayer | None, before: AskedLayer, after: AskedLayer) -> AskedLayer:
    """Undo a change to single pages."""
    pages = list(as_playlist(now).pages) if now else []
    staying = {page.name: page.spec.content for page in after.pages}
    for place, old in enumerate(before.pages):
        names = [page.name for page in pages]
        if staying.get(old.name) is old.spec.content:
            continue
        if old.name not in names:
            pages.insert(place, old)
        elif old.name in staying:
            pages[names.index(old.name)] = old
    if not pages:
        return before
    layer = as_playlist(now) if now else before
    has_lost_hold = before.held_page and not after.held_page and not layer.held_page
    return _with_pages(layer, pages, hold=before.held_page if has_lost_hold else layer.held_page)


def _with_pages(layer: AskedLayer, pages: list[AskedPage], **options: object) -> AskedLayer:
    if len(pages) > MAX_PAGES:
        raise TooLarge(
            f"That would make {len(pages)} pages, and the limit is {MAX_PAGES}. Remove some, and "
            "undo again."
        )
    return layer.with_pages(pages, **options)
