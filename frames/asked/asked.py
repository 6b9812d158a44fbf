"""What was asked of the sign, as plain and immutable data. It is what is saved and undone.

Nothing here is built, so it holds whatever panel, fonts and icons there are.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar, cast

from pydantic import Field

from ...config.errors import NotFound
from ...config.model import Model
from ..core.content import Spec
from ..core.fields import Name
from ..kinds.playlist import Page, PlaylistSpec
from ..kinds.specs import AnySpec
from .deadline import NEVER, Deadline, Now
from .level import FULL, Level
from .notice_spec import NoticeSpec
from .placement import MAIN, TEST_PATTERN, Placement
from .runs import AskedTimer
from .schedule import NO_SCHEDULE, Schedule
from .values import AskedValue

MAX_MEMOS = 256

Memo = bool | int | str
Thing = TypeVar("Thing")


@dataclass(frozen=True)
class AskedPage:
    name: str
    spec: Page
    source: str  # the way in that it came by
    deadline: Deadline = NEVER  # of its lifetime

    @property
    def end(self) -> Deadline:
        """When it goes stale."""
        return self.deadline.or_at(self.spec.expires)


@dataclass(frozen=True, eq=False)
class Cue:
    """An order to turn to a page. Each is obeyed once."""

    page: str


@dataclass(frozen=True)
class AskedLayer:
    name: str
    spec: Spec
    placement: Placement
    source: str
    deadline: Deadline = NEVER
    pages: tuple[AskedPage, ...] = ()  # those of `spec`, if it is a playlist
    # It is new each time that the layer is sent whole, and stays while its pages are changed.
    sending: object = field(default_factory=object, compare=False)
    cue: Cue | None = None

    @classmethod
    def sent(
        cls, name: str, spec: Spec, placement: Placement, source: str, now: Now
    ) -> "AskedLayer":
        """Make a layer whose lifetimes begin now."""
        pages = []
        if isinstance(spec, PlaylistSpec):
            for page_name, page in zip(spec.names(), spec.pages, strict=True):
                pages.append(AskedPage(page_name, page, source, Deadline.after(page.lifetime, now)))
        deadline = Deadline.after(placement.lifetime, now)
        return cls(name, spec, placement, source, deadline, tuple(pages))

    @property
    def end(self) -> Deadline:
        return self.deadline.or_at(self.placement.expires)

    @property
    def held_page(self) -> str | None:
        return self.spec.hold if isinstance(self.spec, PlaylistSpec) else None

    def with_pages(self, pages: Sequence[AskedPage], **options: object) -> "AskedLayer":
        """Return this playlist with other pages, and perhaps other options. One page must stay."""
        # A name that came from a page's kind must not change when another page goes.
        named = tuple(page if page.spec.name else _named(page) for page in pages)
        changes = {"pages": tuple(page.spec for page in named), "hold": self.held_page} | options
        if changes["hold"] not in [page.name for page in named]:
            changes["hold"] = None
        return replace(self, spec=self.spec.model_copy(update=changes), pages=named)


def _named(page: AskedPage) -> AskedPage:
    return replace(page, spec=page.spec.model_copy(update={"name": page.name}))


@dataclass(frozen=True)
class AskedNotice:
    id: int
    spec: NoticeSpec
    source: str
    start: Deadline | None = None  # None until its turn has come

    @cached_property
    def content(self) -> Spec:
        return self.spec.shown()


class PresetLayer(Model):
    """A layer with no deadlines, as a preset keeps it."""

    name: Name
    content: AnySpec
    placement: Placement
    source: str = Field(max_length=64)

    @classmethod
    def of(cls, layer: AskedLayer) -> "PresetLayer":
        content = cast(AnySpec, layer.spec)
        return cls.model_construct(
            name=layer.name, content=content, placement=layer.placement, source=layer.source
        )

    def sent(self, now: Now) -> AskedLayer:
        return AskedLayer.sent(self.name, self.content, self.placement, self.source, now)


Preset = tuple[PresetLayer, ...]
Layers = Mapping[str, AskedLayer]
LayersEdit = Callable[[Layers], Layers]


@dataclass(frozen=True)
class Interlude:
    """A period in which the schedule shows a preset."""

    preset: str
    waiting: Layers  # the usual layers, which show again when it ends
    is_exclusive: bool = False


@dataclass(frozen=True)
class Asked:
    layers: Layers = field(default_factory=dict)  # those that show now
    interlude: Interlude | None = None
    preset: str | None = None  # the one shown last, until other content replaces the main layer
    notices: tuple[AskedNotice, ...] = ()
    last_notice_id: int = 0
    icons: Mapping[str, bytes] = field(default_factory=dict)  # image files
    presets: Mapping[str, Preset] = field(default_factory=dict)
    level: Level = FULL
    fade_s: float = 0.0  # how long the change to this level takes
    schedule: Schedule = NO_SCHEDULE
    values: Mapping[str, AskedValue] = field(default_factory=dict)
    timers: Mapping[str, AskedTimer] = field(default_factory=dict)
    memos: Mapping[str, Memo] = field(default_factory=dict)  # what AWTRIX's clients have set

    @property
    def usual_layers(self) -> Layers:
        """The layers as they would be with no schedule."""
        return self.interlude.waiting if self.interlude else self.layers

    @property
    def is_exclusive(self) -> bool:
        return self.interlude is not None and self.interlude.is_exclusive

    def every_layer(self) -> Iterator[AskedLayer]:
        """Yield the layers that show and those that wait. The latest that was sent comes first."""
        waiting = self.interlude.waiting if self.interlude else {}
        groups = (waiting, self.layers) if self.is_exclusive else (self.layers, waiting)
        for group in groups:
            yield from group.values()

    def layer(self, name: str) -> AskedLayer:
        return layer_in({each.name: each for each in reversed([*self.every_layer()])}, name)

    def spec_of(self, layer_name: str) -> Spec | None:
        """Return the content of a layer that shows, if there is one of that name."""
        return self.layers[layer_name].spec if layer_name in self.layers else None

    def preset_named(self, name: str) -> Preset:
        if name not in self.presets:
            there = ", ".join(self.presets) or "none"
            raise NotFound(f"There is no preset {name[:40]!r}. The presets are: {there}.")
        return self.presets[name]

    def with_usual_layers(self, layers: Layers) -> "Asked":
        if self.interlude:
            return replace(self, interlude=replace(self.interlude, waiting=layers))
        return replace(self, layers=layers)

    def edited(self, edit: LayersEdit) -> "Asked":
        """Change the layers so that the change outlasts an interlude.

        It also shows at once, unless the interlude is exclusive. `edit` may raise `NotFound` for
        the usual layers or for the interlude's, and only for both is that an error.
        """
        if not self.interlude or self.is_exclusive:
            return self.with_usual_layers(edit(self.usual_layers))
        try:
            shown = replace(self, layers=edit(self.layers))
        except NotFound:
            return self.with_usual_layers(edit(self.usual_layers))
        with suppress(NotFound):
            return shown.with_usual_layers(edit(self.usual_layers))
        return shown

    def with_layer(self, layer: AskedLayer) -> "Asked":
        if layer.name == TEST_PATTERN:
            return replace(self, layers={**self.layers, layer.name: layer})
        asked = self.edited(lambda layers: {**layers, layer.name: layer})
        return asked._after_change_to(layer.name).without_test_pattern()

    def without_layer(self, name: str) -> "Asked":
        if name == TEST_PATTERN and name in self.layers:
            return self.without_test_pattern()
        asked = self.edited(lambda layers: without(layers, layer_in(layers, name).name))
        return asked._after_change_to(name)

    def without_test_pattern(self) -> "Asked":
        if TEST_PATTERN not in self.layers:
            return self
        return replace(self, layers=without(self.layers, TEST_PATTERN))

    def _after_change_to(self, layer_name: str) -> "Asked":
        ends_preset = layer_name == MAIN and not self.is_exclusive
        return replace(self, preset=None) if ends_preset else self


def layer_in(layers: Layers, name: str) -> AskedLayer:
    if name not in layers:
        there = ", ".join(layers) or "none"
        raise NotFound(f"There is no layer {name[:40]!r}. The layers are: {there}.")
    return layers[name]


def layers_of(preset: Preset, now: Now) -> Layers:
    return {layer.name: layer.sent(now) for layer in preset}


def without(things: Mapping[str, Thing], name: str) -> dict[str, Thing]:
    return {other: thing for other, thing in things.items() if other != name}
