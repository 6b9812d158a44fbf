"""Where new content starts, so that an update disturbs neither a scroll nor the turn of pages."""

import math
import re
from dataclasses import replace

from ..asked.deadline import Now
from ..asked.rotation import as_playlist
from ..core.content import Spec, Stage
from ..core.group import Group, run_s
from ..core.rounds import carried_s
from ..core.weight import weight_of
from ..kinds.group import GroupSpec
from ..kinds.playlist import Playlist, PlaylistSpec, Turn
from ..kinds.text import TextSpec
from .layer import Layer

_NUMBER = re.compile(r"[-+−]?\d[\d.,:]*")


def carried_on(new: Layer, old: Layer | None, stage: Stage, now: Now) -> Layer:
    """Move a layer that starts now to where it goes on from the old one of its name."""
    content = new.content
    cue = new.asked.cue
    is_cued = cue is not None and old is not None and cue is not old.asked.cue
    if cue and is_cued and isinstance(content, Playlist) and cue.page in content.names:
        return new.at(content.start_s(content.names.index(cue.page)), now)
    if old is None:
        return new
    is_sent_anew = new.asked.sending is not old.asked.sending
    if new.placement.start_at is not None:
        # The time alone says what shows, apart from what has been turned by hand.
        is_same_count = not is_sent_anew and new.placement.start_at == old.placement.start_at
        return replace(new, skipped_s=old.skipped_s) if is_same_count else new
    if is_sent_anew and not _goes_on(new, old, now):
        return new
    return new.at(_carried_s(new, old, stage, now), now)


def differs_only_in_numbers(new: Spec, old: Spec) -> bool:
    """Whether two texts have the same words, as two readings of one sensor have."""
    if not (isinstance(new, TextSpec) and isinstance(old, TextSpec)):
        return False
    return _NUMBER.sub("0", new.plain) == _NUMBER.sub("0", old.plain)


def _goes_on(new: Layer, old: Layer, now: Now) -> bool:
    """Whether content that was sent whole is an update of the old, which is still playing."""
    if new.asked.pages and old.asked.pages:
        names = {page.name for page in old.asked.pages}
        digests = {weight_of(page.spec.content).digest for page in old.asked.pages}
        return any(
            page.spec.name in names or weight_of(page.spec.content).digest in digests
            for page in new.asked.pages
        )
    moment = old.moment(now)
    has_finished = moment.elapsed_s >= (run_s(old.content) or math.inf)
    if has_finished or old.content.holds_s(moment) == math.inf:
        return False
    return _has_same_scroll(new.asked.spec, old.asked.spec, old)


def _has_same_scroll(new: Spec, old: Spec, playing: Layer) -> bool:
    if isinstance(new, GroupSpec) and isinstance(old, GroupSpec):
        parts = playing.content.parts if isinstance(playing.content, Group) else ()
        return new == old or any(
            built.content.cycle_s and _has_same_scroll(ours.content, theirs.content, playing)
            for ours, theirs, built in zip(new.parts, old.parts, parts, strict=False)
        )
    return new == old or differs_only_in_numbers(new, old)


def _carried_s(new: Layer, old: Layer, stage: Stage, now: Now) -> float:
    elapsed_s = old.moment(now).elapsed_s
    if isinstance(new.content, Playlist):
        return new.content.carried_s(_playlist_of(old, stage), elapsed_s)
    began_to_move = new.content.cycle_s and not old.content.cycle_s
    if isinstance(old.content, Playlist) or began_to_move:
        return 0.0
    return carried_s(old.content, new.content, elapsed_s)


def _playlist_of(layer: Layer, stage: Stage) -> Playlist:
    """Return a layer's playlist, or its other content as a playlist whose one page is held."""
    if isinstance(layer.content, Playlist):
        return layer.content
    asked = as_playlist(layer.asked)
    (page,) = asked.pages
    spec = PlaylistSpec(pages=(page.spec,), hold=page.name)
    return Playlist.of(spec, [Turn.of(page.name, page.spec, layer.content, stage)], stage)
