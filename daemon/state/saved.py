"""What outlives a restart, and how it goes back into a scene."""

import math
from dataclasses import replace
from typing import Any, Literal

from pydantic import ValidationError

from ...config.errors import UserError
from ...config.faults.describe import describe
from ...config.model import Model
from ...frames.core.content import Stage
from ...frames.core.fields import Name
from ...frames.kinds.specs import AnySpec
from ...frames.scene.layer import Layer, Now, Placement
from ...frames.scene.notices import Notice, NoticeSpec
from ...frames.scene.scene import Scene
from ...frames.scene.schedule import Schedule
from ..panel.dimmer import Dimmer, Level


class SavedLayer(Model):
    name: Name
    content: AnySpec
    placement: Placement
    source: str
    ends_unix_s: float | None


class SavedNotice(Model):
    id: int
    notice: NoticeSpec
    source: str
    started_unix_s: float


class Saved(Model):
    version: Literal[1]
    level: Level
    schedule: Schedule
    layers: list[SavedLayer]
    notices: list[SavedNotice]
    last_notice_id: int


def readable_part(state: Any) -> tuple[Saved, list[str]]:
    """Leaves out a layer, notice or schedule that is no longer valid, such as one whose time zone
    the system has dropped, and says which. Raises ValidationError if more than that is wrong."""
    try:
        return Saved.model_validate(state), []
    except ValidationError as error:
        places = {fault["loc"][:2] for fault in error.errors()}
        lost = describe(error, Saved)
        if not isinstance(state, dict):
            raise
    if any(place[0] == "schedule" for place in places):
        state["schedule"] = {"periods": []}
    for key in ("layers", "notices"):
        if isinstance(state.get(key), list):
            state[key] = [each for at, each in enumerate(state[key]) if (key, at) not in places]
    return Saved.model_validate(state), lost


def snapshot(scene: Scene, dimmer: Dimmer, now: Now) -> Saved:
    to_unix_s = now.unix_s - now.monotonic_s
    layers = [
        SavedLayer(
            name=layer.name,
            content=layer.content.spec,
            placement=layer.placement,
            source=layer.source,
            ends_unix_s=None if layer.end_s == math.inf else layer.end_s + to_unix_s,
        )
        for layer in scene.layers.values()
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
    return Saved(
        version=1,
        level=dimmer.level,
        schedule=dimmer.schedule,
        layers=layers,
        notices=notices,
        last_notice_id=scene.notices.last_id,
    )


def restore(saved: Saved, scene: Scene, dimmer: Dimmer, canvas: Stage, now: Now) -> list[str]:
    """Returns what could not be shown again, each with its reason."""
    dimmer.set(saved.level)
    dimmer.schedule = saved.schedule
    scene.notices.last_id = saved.last_notice_id
    lost = []
    for entry in saved.layers:
        try:
            _restore_layer(entry, scene, canvas, now)
        except UserError as error:
            lost.append(f"the layer {entry.name}: {error}")
    for waiting in saved.notices:
        try:
            notice = Notice.build(waiting.notice, waiting.source, canvas)
        except UserError as error:
            lost.append(f"the notice {waiting.id}: {error}")
            continue
        # The clock of a Pi that has just started can be behind the time of the save.
        start_s = now.monotonic_s - max(0.0, now.unix_s - waiting.started_unix_s)
        notice = replace(notice, id=waiting.id, layer=replace(notice.layer, is_restored=True))
        scene.notices.queue.append(notice.starting(start_s))
    scene.expire(now)
    return lost


def _restore_layer(entry: SavedLayer, scene: Scene, canvas: Stage, now: Now) -> None:
    if entry.ends_unix_s is not None and entry.ends_unix_s <= now.unix_s:
        return
    layer = Layer.build(entry.name, entry.content, entry.placement, entry.source, canvas)
    layer = layer.starting(now.monotonic_s)
    if entry.ends_unix_s is not None:
        left_s = entry.ends_unix_s - now.unix_s
        layer = replace(layer, end_s=min(layer.end_s, now.monotonic_s + left_s), is_restored=True)
    scene.put(layer)
