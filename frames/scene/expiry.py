"""What time does to what was asked: things end, and notices get their turn."""

from collections.abc import Iterator
from dataclasses import replace

from ..asked.asked import Asked, AskedLayer, AskedNotice, AskedPage, Layers
from ..asked.deadline import NEVER, Deadline, Now
from .pieces import Built, Outcomes, key_of


def is_stale(page: AskedPage, now: Now) -> bool:
    return page.end.has_passed(now)


def without_ended_layers(asked: Asked, now: Now) -> Asked:
    """Drop the layers and the pages that have ended. If none has, return the same object."""
    shown = _without_ended(asked.layers, now)
    if shown is not asked.layers:
        asked = replace(asked, layers=shown)
    if asked.interlude:
        waiting = _without_ended(asked.usual_layers, now)
        if waiting is not asked.usual_layers:
            asked = asked.with_usual_layers(waiting)
    return asked


def with_notices_in_turn(asked: Asked, outcomes: Outcomes, now: Now) -> Asked:
    """Drop the notices that have ended, and start the first that can show."""
    queue: list[AskedNotice] = []
    next_start = Deadline.after(0, now)
    is_taken = False
    for notice in asked.notices:
        length_s = notice_length_s(notice, outcomes)
        if is_taken or length_s is None:
            queue.append(_starting(notice, None))
            continue
        start = notice.start or next_start
        end = start.later_by(length_s)
        is_new = notice.start is None and start == Deadline.after(0, now)
        if end.has_passed(now) and not is_new:
            next_start = end
            continue
        queue.append(_starting(notice, start))
        is_taken = True
    return asked if tuple(queue) == asked.notices else replace(asked, notices=tuple(queue))


def notice_length_s(notice: AskedNotice, outcomes: Outcomes) -> float | None:
    """Return how long a notice shows for, or None while it is parked."""
    built = outcomes[key_of(notice.content, None)]
    return notice.spec.length_s(built.content) if isinstance(built, Built) else None


def next_deadline(asked: Asked, outcomes: Outcomes, now: Now) -> Deadline:
    """Return when time next changes something."""
    has_hours = any(page.spec.hours for layer in asked.layers.values() for page in layer.pages)
    soonest = Deadline.after(60 - now.unix_s % 60, now) if has_hours else NEVER
    for deadline in _deadlines(asked, outcomes):
        if not deadline.has_passed(now):
            soonest = soonest.or_sooner(deadline)
    return soonest


def _deadlines(asked: Asked, outcomes: Outcomes) -> Iterator[Deadline]:
    for layer in asked.every_layer():
        yield layer.end
        yield from (page.end for page in layer.pages)
    yield from (value.deadline for value in asked.values.values())
    for notice in asked.notices:
        if notice.start:
            yield notice.start.later_by(notice_length_s(notice, outcomes) or 0)


def _starting(notice: AskedNotice, start: Deadline | None) -> AskedNotice:
    return notice if notice.start == start else replace(notice, start=start)


def _without_ended(layers: Layers, now: Now) -> Layers:
    left = {name: _what_is_left(layer, now) for name, layer in layers.items()}
    if all(left[name] is layer for name, layer in layers.items()):
        return layers
    return {name: layer for name, layer in left.items() if layer}


def _what_is_left(layer: AskedLayer, now: Now) -> AskedLayer | None:
    if layer.end.has_passed(now):
        return None
    staying = [
        page for page in layer.pages if page.spec.when_stale != "remove" or not is_stale(page, now)
    ]
    if len(staying) == len(layer.pages):
        return layer
    return layer.with_pages(staying) if staying else None
