"""Puts the scene together from what was asked and the pieces that were built. It is quick."""

from dataclasses import replace

from ..asked.asked import Asked, AskedLayer
from ..asked.deadline import Now
from ..asked.due import due_pages
from ..asked.notices import current_notice
from ..asked.placement import WHOLE_PANEL
from ..core.content import Content, Stage
from ..core.fields import Box
from ..kinds.playlist import Playlist, PlaylistSpec, Turn
from ..times.hours import Place
from .carrying import carried_on
from .expiry import is_stale
from .layer import Layer
from .pieces import Built, Outcomes, key_of, stage_in
from .scene import Scene


def derive_scene(asked: Asked, outcomes: Outcomes, canvas: Stage, old: Scene, now: Now) -> Scene:
    """Leave out what is parked or not due. What the old scene plays goes on from where it is."""
    layers = {}
    for name, wanted in asked.layers.items():
        if layer := _layer(
            wanted, outcomes, canvas, old.layers.get(name), asked.schedule.place, now
        ):
            layers[name] = layer
    return Scene(layers, _notice(asked, outcomes, canvas, now))


def _layer(
    asked: AskedLayer, outcomes: Outcomes, canvas: Stage, old: Layer | None, place: Place, now: Now
) -> Layer | None:
    region = asked.placement.region
    content: Content | None
    if isinstance(asked.spec, PlaylistSpec):
        turns = _turns(asked, outcomes, place, now)
        if old and old.asked is asked and _has_turns(old.content, turns):
            return old
        content = _playlist(asked.spec, turns, stage_in(region, canvas)) if turns else None
    else:
        built = outcomes[key_of(asked.spec, region)]
        content = built.content if isinstance(built, Built) else None
        if old and old.asked is asked and old.content is content:
            return old
    if content is None:
        return None
    box = Box.of(region, canvas.width, canvas.height)
    layer = Layer(asked, content, box, now.monotonic_s)
    return carried_on(layer, old, stage_in(region, canvas), now)


def _turns(layer: AskedLayer, outcomes: Outcomes, place: Place, now: Now) -> list[Turn]:
    """Return the pages that are built and due."""
    turns = {}
    for page in layer.pages:
        is_old = is_stale(page, now)
        stand_in = page.spec.stale_content if is_old else None
        built = outcomes[key_of(stand_in or page.spec.content, layer.placement.region)]
        if isinstance(built, Built):
            turns[page.name] = built.stale_turn if is_old and not stand_in else built.turn
    due = due_pages([page for page in layer.pages if page.name in turns], place, now.unix_s)
    return [replace(turns[page.name], name=page.name, page=page.spec) for page in due]


def _has_turns(content: Content, turns: list[Turn]) -> bool:
    if not isinstance(content, Playlist) or content.names != [turn.name for turn in turns]:
        return False
    return all(old.content is new.content for old, new in zip(content.turns, turns, strict=True))


def _playlist(spec: PlaylistSpec, turns: list[Turn], stage: Stage) -> Playlist:
    if spec.hold not in [turn.name for turn in turns]:
        spec = spec.model_copy(update={"hold": None})
    return Playlist.of(spec, turns, stage)


def _notice(asked: Asked, outcomes: Outcomes, canvas: Stage, now: Now) -> Layer | None:
    notice = current_notice(asked)
    if notice is None or notice.start is None:
        return None
    built = outcomes[key_of(notice.content, None)]
    assert isinstance(built, Built), "a parked notice has no start"
    own = AskedLayer("notice", notice.content, WHOLE_PANEL, notice.source)
    start_s = now.monotonic_s + notice.start.left_s(now)
    return Layer(own, built.content, Box(0, 0, canvas.width, canvas.height), start_s)
