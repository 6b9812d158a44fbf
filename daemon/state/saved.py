"""What outlives a restart, and how it becomes a scene again. A backup is the same file."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError, model_validator

from ...config.errors import UserError
from ...config.faults.describe import describe
from ...config.model import Model
from ...frames.core.blob import Blob
from ...frames.core.content import Stage
from ...frames.core.fields import Name
from ...frames.kinds.group import blaming
from ...frames.scene.layer import End, Layer, Now
from ...frames.scene.notices import MAX_NOTICES, Notice, NoticeSpec
from ...frames.scene.scene import MAX_LAYERS, Interlude, Scene
from ...frames.scene.schedule import Schedule
from ..panel.dimmer import Dimmer, Level
from .library import MAX_ICONS, MAX_PRESETS, KeptLayer, Library

VERSION = 2
_NEW_IN_VERSION_2: dict[str, Any] = {"icons": {}, "presets": {}, "preset": None, "interlude": None}
_MOST_LAYERS = MAX_LAYERS + 1  # with a test pattern

NoticeId = Annotated[int, Field(ge=0, le=2**53)]


class SavedLayer(KeptLayer):
    ends_unix_s: float | None
    page_ends_unix_s: dict[Name, float] = Field(default_factory=dict)


class SavedNotice(Model):
    id: NoticeId
    notice: NoticeSpec
    source: str = Field(max_length=64)
    started_unix_s: float


class SavedInterlude(Model):
    preset: Name
    layers: list[SavedLayer] = Field(max_length=_MOST_LAYERS)


class Saved(Model):
    """All that a sign keeps. It holds no settings, and so no token or password."""

    version: Literal[2]
    level: Level
    schedule: Schedule
    layers: list[SavedLayer] = Field(max_length=_MOST_LAYERS)
    notices: list[SavedNotice] = Field(max_length=MAX_NOTICES)
    last_notice_id: NoticeId
    icons: dict[Name, Blob] = Field(max_length=MAX_ICONS)
    presets: dict[Name, Annotated[tuple[KeptLayer, ...], Field(max_length=MAX_LAYERS)]] = Field(
        max_length=MAX_PRESETS
    )
    preset: Name | None
    """The one that shows."""
    interlude: SavedInterlude | None
    """The preset that the schedule shows, and the layers that come back after it."""

    @model_validator(mode="before")
    @classmethod
    def _migrated(cls, state: Any) -> Any:
        if isinstance(state, dict) and state.get("version") == 1:
            return _NEW_IN_VERSION_2 | state | {"version": 2}
        return state


def is_newer(state: Any) -> bool:
    version = state.get("version") if isinstance(state, dict) else None
    return isinstance(version, int) and version > VERSION


def readable_part(state: Any) -> tuple[Saved, list[str]]:
    """Leaves out a layer, notice, preset or schedule that is no longer valid, such as one whose
    time zone the system has dropped, and says which. Raises ValidationError if more is wrong."""
    try:
        return Saved.model_validate(state), []
    except ValidationError as error:
        places = {fault["loc"][:2] for fault in error.errors()}
        lost = describe(error, Saved)
        if not isinstance(state, dict):
            raise
    for key, empty in (("schedule", {"periods": []}), ("interlude", None)):
        if any(place[:1] == (key,) for place in places):
            state[key] = empty
    for key in ("layers", "notices", "presets", "icons"):
        if isinstance(whole := state.get(key), list):
            state[key] = [each for at, each in enumerate(whole) if (key, at) not in places]
        elif isinstance(whole, dict):
            state[key] = {name: each for name, each in whole.items() if (key, name) not in places}
    return Saved.model_validate(state), lost


def snapshot(scene: Scene, dimmer: Dimmer, library: Library, now: Now) -> Saved:
    to_unix_s = now.unix_s - now.monotonic_s

    def saved(layers: dict[str, Layer]) -> list[SavedLayer]:
        return [
            SavedLayer(
                **dict(KeptLayer.of(layer)),
                ends_unix_s=None if layer.end_s == math.inf else layer.end_s + to_unix_s,
                page_ends_unix_s={n: end.at_s + to_unix_s for n, end in layer.page_ends.items()},
            )
            for layer in layers.values()
        ]

    notices = [
        SavedNotice(
            id=notice.id,
            notice=notice.spec,
            source=notice.layer.source,
            started_unix_s=notice.layer.start_s + to_unix_s,
        )
        for notice in scene.notices.queue
    ]
    aside = scene.interlude
    return Saved(
        version=2,
        level=dimmer.level,
        schedule=dimmer.schedule,
        layers=saved(scene.layers),
        notices=notices,
        last_notice_id=scene.notices.last_id,
        icons=library.icons,
        presets=library.presets,
        preset=scene.preset,
        interlude=aside and SavedInterlude(preset=aside.preset, layers=saved(aside.layers)),
    )


def rebuilt(
    saved: Saved, canvas: Stage, now: Now, on_loss: Callable[[UserError], None]
) -> tuple[Scene, Library]:
    """What cannot be shown again is left out, and `on_loss` is told why."""

    @contextmanager
    def perhaps() -> Iterator[None]:
        try:
            yield
        except UserError as error:
            on_loss(error)

    def put_back(entries: list[SavedLayer]) -> None:
        for entry in entries:
            if entry.ends_unix_s is None or entry.ends_unix_s > now.unix_s:
                with perhaps():
                    scene.put(_with_its_ends(entry.build(canvas), entry, now))

    scene, library = Scene(), Library()
    for name, file in saved.icons.items():
        with perhaps():
            library.put_icon(name, file)
    for name, preset in saved.presets.items():
        with perhaps():
            library.put_preset(name, preset)
    canvas = replace(canvas, icons=library.icons)
    if saved.interlude:
        put_back(saved.interlude.layers)
        scene.interlude, scene.layers = Interlude(saved.interlude.preset, scene.layers), {}
    put_back(saved.layers)
    for waiting in saved.notices:
        with perhaps(), blaming(f"the notice {waiting.id}"):
            notice = Notice.build(waiting.notice, waiting.source, canvas)
            # The clock of a Pi that has just started can be behind the time of the save.
            start_s = now.monotonic_s - max(0.0, now.unix_s - waiting.started_unix_s)
            notice = replace(notice, id=waiting.id, layer=replace(notice.layer, is_restored=True))
            scene.check_memory(scene.layers.values(), [*scene.notices.queue, notice])
            scene.notices.queue.append(notice.starting(start_s))
    scene.preset, scene.notices.last_id = saved.preset, saved.last_notice_id
    scene.expire(now)
    return scene, library


def _with_its_ends(layer: Layer, entry: SavedLayer, now: Now) -> Layer:
    def sooner(end_s: float, unix_s: float) -> float:
        return min(end_s, now.monotonic_s + unix_s - now.unix_s)

    layer = layer.starting(now.monotonic_s)
    page_ends = {
        name: End(sooner(end.at_s, entry.page_ends_unix_s.get(name, math.inf)), is_restored=True)
        for name, end in layer.page_ends.items()
    }
    if entry.ends_unix_s is not None:
        layer = replace(layer, end_s=sooner(layer.end_s, entry.ends_unix_s), is_restored=True)
    return replace(layer, page_ends=page_ends)
