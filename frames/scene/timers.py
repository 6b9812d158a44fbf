"""Keeps a run for each timer that the content has, and for no other."""

from collections.abc import Iterator
from dataclasses import replace

from ..asked.asked import Asked
from ..asked.deadline import Now
from ..asked.runs import AskedTimer
from ..core.content import Spec
from ..kinds.group import GroupSpec
from ..kinds.playlist import PlaylistSpec
from ..kinds.timer import TimerSpec
from .pieces import pieces_of


def timers_in(spec: Spec) -> Iterator[TimerSpec]:
    if isinstance(spec, TimerSpec):
        yield spec
    elif isinstance(spec, GroupSpec | PlaylistSpec):
        for each in spec.parts if isinstance(spec, GroupSpec) else spec.pages:
            yield from timers_in(each.content)


def with_runs(asked: Asked, now: Now) -> Asked:
    """Start the timers that are new, or that have another goal. If none is, return `asked`."""
    timers: dict[str, AskedTimer] = {}
    for spec in (timer for piece in pieces_of(asked) for timer in timers_in(piece.spec)):
        if (key := spec.key) in timers:
            continue
        old = asked.timers.get(key)
        if old and (old.spec or spec).goal == spec.goal:
            timers[key] = old._replace(spec=spec).despite_jump(now)
        else:
            timers[key] = AskedTimer.begun(spec, now, spec.paused)
    return asked if timers == asked.timers else replace(asked, timers=timers)


def as_sent_anew(asked: Asked, spec: Spec, now: Now) -> Asked:
    """Make the timers in this content start afresh, but for a named one that is under way."""
    ending = {
        timer.key
        for timer in timers_in(spec)
        if timer.key in asked.timers and (not timer.name or asked.timers[timer.key].is_done(now))
    }
    if not ending:
        return asked
    return replace(
        asked, timers={key: run for key, run in asked.timers.items() if key not in ending}
    )
