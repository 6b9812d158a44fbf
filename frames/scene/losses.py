"""What a change has removed or replaced, in words."""

from collections.abc import Iterator, Mapping

from ..asked.asked import Asked, AskedLayer, AskedPage, Preset
from ..asked.placement import MAIN, TEST_PATTERN
from ..core.weight import weight_of
from ..kinds.image import ImageSpec
from ..kinds.text import TextSpec
from .carrying import differs_only_in_numbers


def losses(before: Asked, after: Asked, counts_updates: bool = False) -> list[str]:
    """Name each thing, such as `the page rain`.

    A sender's update of its own page or layer is no loss, unless `counts_updates`.
    """
    lost = []
    groups = [(before.usual_layers, after.usual_layers)]
    if before.interlude and after.interlude:
        groups.append((before.layers, after.layers))
    for old_layers, new_layers in groups:
        for name, old in old_layers.items():
            new = new_layers.get(name)
            if name != TEST_PATTERN and new is not old:
                lost += _of_layer(old, new, counts_updates)
    # A notice that replaces others was sent to do that.
    if after.last_notice_id == before.last_notice_id or counts_updates:
        staying = {id(notice.spec) for notice in after.notices}
        gone = [notice for notice in before.notices if id(notice.spec) not in staying]
        lost += [f"the notice {notice.content.summary()}" for notice in gone]
    lost += _of_stored("icon", before.icons, after.icons)
    if after.presets is not before.presets:
        lost += _of_stored("preset", _digests(before.presets), _digests(after.presets))
    lost += [f"the value {name}" for name in before.values if name not in after.values]
    if before.schedule.periods and before.schedule != after.schedule:
        lost.append("the schedule")
    return list(dict.fromkeys(lost))


def lost_pages(old: AskedLayer, new: AskedLayer | None) -> list[str]:
    """Name the pages that are gone. One with no name of its own was never sent singly."""
    staying = {page.name for page in new.pages} if new else set()
    return [page.name for page in old.pages if page.spec.name and page.name not in staying]


def _of_layer(old: AskedLayer, new: AskedLayer | None, counts_updates: bool) -> list[str]:
    new_pages = {page.name: page for page in new.pages} if new else {}
    replaced = [
        page.name
        for page in old.pages
        if page.name in new_pages and _is_replaced(page, new_pages[page.name], counts_updates)
    ]
    if names := [*lost_pages(old, new), *replaced]:
        return [f"the page {name}" for name in names]
    if new and new.sending is old.sending:
        return [f"the page {page.name}" for page in old.pages if page.name not in new_pages]
    if new and (_is_same(old, new) or (_is_update(old, new) and not counts_updates)):
        return []
    summary = old.spec.summary()
    return [f"the {summary}" if old.name == MAIN else f"the layer {old.name} ({summary})"]


def _is_replaced(old: AskedPage, new: AskedPage, counts_updates: bool) -> bool:
    if new.source == old.source and not counts_updates:
        return False
    return weight_of(old.spec.content) != weight_of(new.spec.content)


def _is_same(old: AskedLayer, new: AskedLayer) -> bool:
    return weight_of(old.spec) == weight_of(new.spec) and old.placement == new.placement


def _is_update(old: AskedLayer, new: AskedLayer) -> bool:
    if type(old.spec) is not type(new.spec) or old.source != new.source:
        return False
    # People type messages and upload pictures to the main layer, and each is a thing of its own.
    if old.name == MAIN and isinstance(old.spec, TextSpec | ImageSpec):
        return differs_only_in_numbers(new.spec, old.spec)
    return True


def _of_stored(kind: str, old: Mapping[str, object], new: Mapping[str, object]) -> Iterator[str]:
    if new is not old:
        yield from (f"the {kind} {name}" for name, thing in old.items() if new.get(name) != thing)


def _digests(presets: Mapping[str, Preset]) -> dict[str, list[bytes]]:
    return {name: [weight_of(layer).digest for layer in each] for name, each in presets.items()}
