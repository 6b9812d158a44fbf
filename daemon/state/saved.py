"""The format of the state file, which is also that of a backup."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from ...config.durations import Seconds
from ...config.model import Model
from ...config.tables.values import ValueName
from ...frames.asked.asked import (
    MAX_MEMOS,
    Asked,
    AskedLayer,
    AskedNotice,
    Interlude,
    Layers,
    Memo,
    PresetLayer,
)
from ...frames.asked.deadline import NEVER, Deadline, Now
from ...frames.asked.level import FULL, Level
from ...frames.asked.notice_spec import NoticeSpec
from ...frames.asked.notices import MAX_NOTICE_ID
from ...frames.asked.runs import AskedTimer
from ...frames.asked.schedule import Schedule
from ...frames.asked.values import MAX_HISTORY, MAX_VALUES, Amount, AskedValue, NumberOrText
from ...frames.core.blob import Blob
from ...frames.core.fields import Name
from ...frames.core.readings import Reading, Run
from ...frames.scene.limits import MAX_ICONS, MAX_LAYERS, MAX_PRESETS

VERSION = 3
_NEW_IN_VERSION_2: dict[str, Any] = {"icons": {}, "presets": {}, "preset": None, "interlude": None}
_MOST_LAYERS = MAX_LAYERS + 1  # with a test pattern
# An undo may put notices back into a queue that has filled up again.
_MOST_NOTICES = 512

NoticeId = Annotated[int, Field(ge=0, le=MAX_NOTICE_ID)]
_Time = Annotated[float, Field(ge=-1e11, le=1e11)]
_SavedPreset = Annotated[tuple[PresetLayer, ...], Field(max_length=MAX_LAYERS, fail_fast=True)]


class SavedLayer(PresetLayer):
    ends_unix_s: float | None
    page_ends_unix_s: dict[Name, float] = Field(default_factory=dict)


class SavedNotice(Model):
    id: NoticeId
    notice: NoticeSpec
    source: str = Field(max_length=64)
    started_unix_s: float | None
    """None while it waits for its turn."""


class SavedInterlude(Model):
    preset: Name
    layers: list[SavedLayer] = Field(max_length=_MOST_LAYERS, fail_fast=True)
    exclusive: bool = False


class SavedValue(Model):
    value: NumberOrText
    history: tuple[Amount, ...] = Field(max_length=MAX_HISTORY, fail_fast=True)
    lifetime: Seconds | None
    ends_unix_s: float | None


class Saved(Model):
    """All that a sign keeps. It holds no settings, and so no token or password."""

    version: Literal[3]
    level: Level
    schedule: Schedule
    layers: list[SavedLayer] = Field(max_length=_MOST_LAYERS, fail_fast=True)
    notices: list[SavedNotice] = Field(max_length=_MOST_NOTICES, fail_fast=True)
    last_notice_id: NoticeId
    icons: dict[Name, Blob] = Field(max_length=MAX_ICONS)
    presets: dict[Name, _SavedPreset] = Field(max_length=MAX_PRESETS)
    preset: Name | None
    """The one that shows."""
    interlude: SavedInterlude | None
    """The preset that the schedule shows, and the layers that come back after it."""
    values: dict[ValueName, SavedValue] = Field(default_factory=dict, max_length=MAX_VALUES)
    timers: dict[str, tuple[_Time, _Time | None, _Time]] = Field(default_factory=dict)
    """By name: when each started, when it was paused, and how long it has stood still before."""
    memos: dict[str, Memo] = Field(default_factory=dict, max_length=MAX_MEMOS)
    """What AWTRIX's clients have set."""

    @model_validator(mode="before")
    @classmethod
    def _migrated(cls, state: Any) -> Any:
        """Version 2 added keys. Version 3 added only keys that have defaults."""
        if isinstance(state, dict) and state.get("version") in (1, 2):
            added = _NEW_IN_VERSION_2 if state["version"] == 1 else {}
            return added | state | {"version": VERSION}
        return state


def is_newer(state: Any) -> bool:
    version = state.get("version") if isinstance(state, dict) else None
    return isinstance(version, int) and version > VERSION


def to_saved(asked: Asked, now: Now) -> Saved:
    """Turn what was asked into the state file's form.

    Nothing is validated again, so this cannot fail.
    """
    interlude = None
    if asked.interlude:
        interlude = SavedInterlude.model_construct(
            preset=asked.interlude.preset,
            layers=[_saved_layer(layer, now) for layer in asked.usual_layers.values()],
            exclusive=asked.interlude.is_exclusive,
        )
    return Saved.model_construct(
        version=3,
        level=asked.level,
        schedule=asked.schedule,
        layers=[_saved_layer(layer, now) for layer in asked.layers.values()],
        notices=[_saved_notice(notice, now) for notice in asked.notices],
        last_notice_id=asked.last_notice_id,
        icons=dict(asked.icons),
        presets=dict(asked.presets),
        preset=asked.preset,
        interlude=interlude,
        memos=dict(asked.memos),
        values={name: _saved_value(value, now) for name, value in asked.values.items()},
        timers={key: timer.run[:] for key, timer in asked.timers.items()},
    )


def from_saved(saved: Saved, now: Now) -> Asked:
    interlude = None
    if saved.interlude:
        waiting = _asked_layers(saved.interlude.layers, now)
        interlude = Interlude(saved.interlude.preset, waiting, saved.interlude.exclusive)
    return Asked(
        layers=_asked_layers(saved.layers, now),
        interlude=interlude,
        preset=saved.preset,
        notices=_asked_notices(saved.notices, now),
        last_notice_id=saved.last_notice_id,
        icons=saved.icons,
        presets=saved.presets,
        level=FULL.changed_by(saved.level),
        schedule=saved.schedule,
        memos=saved.memos,
        values={name: _asked_value(value, now) for name, value in saved.values.items()},
        timers={key: AskedTimer(Run(*run)) for key, run in saved.timers.items()},
    )


def _saved_value(value: AskedValue, now: Now) -> SavedValue:
    return SavedValue.model_construct(
        value=value.reading.value,
        history=value.reading.history,
        lifetime=value.lifetime_s,
        ends_unix_s=value.deadline.saved_unix_s(now),
    )


def _asked_value(saved: SavedValue, now: Now) -> AskedValue:
    deadline = Deadline.restored(saved.ends_unix_s, saved.lifetime, now)
    return AskedValue(Reading(saved.value, saved.history), saved.lifetime, deadline)


def _saved_layer(layer: AskedLayer, now: Now) -> SavedLayer:
    page_ends = {page.name: page.deadline.saved_unix_s(now) for page in layer.pages}
    return SavedLayer.model_construct(
        **dict(PresetLayer.of(layer)),
        ends_unix_s=layer.deadline.saved_unix_s(now),
        page_ends_unix_s={name: end_s for name, end_s in page_ends.items() if end_s is not None},
    )


def _saved_notice(notice: AskedNotice, now: Now) -> SavedNotice:
    return SavedNotice.model_construct(
        id=notice.id,
        notice=notice.spec,
        source=notice.source,
        started_unix_s=(notice.start or NEVER).saved_unix_s(now),
    )


def _asked_layers(saved: Iterable[SavedLayer], now: Now) -> Layers:
    return {layer.name: _asked_layer(layer, now) for layer in saved}


def _asked_layer(saved: SavedLayer, now: Now) -> AskedLayer:
    layer = saved.sent(now)
    pages = []
    for page in layer.pages:
        end_s = saved.page_ends_unix_s.get(page.name) if page.spec.lifetime else None
        pages.append(replace(page, deadline=Deadline.restored(end_s, page.spec.lifetime, now)))
    deadline = Deadline.restored(saved.ends_unix_s, saved.placement.lifetime, now)
    return replace(layer, deadline=deadline, pages=tuple(pages))


def _asked_notices(saved: Iterable[SavedNotice], now: Now) -> tuple[AskedNotice, ...]:
    notices: list[AskedNotice] = []
    for each in saved:
        # Versions 1 and 2 gave a start to those that waited, too.
        is_first = not any(notice.start for notice in notices)
        has_start = is_first and each.started_unix_s is not None
        start = Deadline.restored(each.started_unix_s, 0, now) if has_start else None
        notices.append(AskedNotice(each.id, each.notice, each.source, start))
    return tuple(notices)
