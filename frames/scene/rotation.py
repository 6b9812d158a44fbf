"""A layer's playlist, opened so that its pages can be changed one at a time."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ...config.errors import NotFound, TooLarge
from ...config.faults.describe import nearest
from ..core.content import Stage
from ..core.fields import Box
from ..kinds.playlist import MAX_PAGES, Page, Playlist, PlaylistSpec, Turn
from .layer import End, Layer, Now, Placement


class Rotation:
    """Nothing here builds content, so it is quick. The page that shows goes on undisturbed."""

    def __init__(self, name: str, layer: Layer | None, canvas: Stage, now: Now) -> None:
        self._name, self._now = name, now
        self.stage = canvas.sized(layer.box.width, layer.box.height) if layer else canvas
        self._layer = layer and _as_playlist(layer, self.stage)
        self._old = self._layer.content if self._layer else None
        self._turns = {turn.name: _named(turn) for turn in self._layer.turns} if self._layer else {}
        self._ends = dict(self._layer.page_ends) if self._layer else {}
        self._source = layer.source if layer else ""
        self._going_to: str | None = None
        self.showing = self._layer and self._layer.page_name(now)
        self.is_on_wall = False  # then the pages count from 1970, as on the other Pis
        self.options: dict[str, object] = {}  # to change in the playlist's spec
        self.is_held = bool(
            layer and isinstance(layer.content, Playlist) and layer.content.spec.hold
        )

    def page(self, name: str) -> Page:
        if name not in self._turns:
            near = nearest(name, self._turns)
            there = f"The pages are: {', '.join(self._turns) or 'none'}."
            raise NotFound(
                f"There is no page {name[:40]!r}. " + (f"Did you mean {near}?" if near else there)
            )
        return self._turns[name].page

    def put(self, turn: Turn, position: int | None, source: str) -> None:
        if turn.name not in self._turns and len(self._turns) >= MAX_PAGES:
            raise TooLarge(
                f"There are {MAX_PAGES} pages, which is the limit. Remove one, or reuse a name."
            )
        if self._layer and self._layer.end_s != math.inf:
            self._share_out_the_lifetime(self._layer)
        self._turns[turn.name], self._source = turn, source
        self._ends.pop(turn.name, None)
        if turn.page.lifetime:
            self._ends[turn.name] = End(self._now.monotonic_s + turn.page.lifetime)
        if position is not None:
            others = [name for name in self._turns if name != turn.name]
            self.order([*others[:position], turn.name])

    def remove(self, name: str) -> None:
        self.page(name)
        del self._turns[name]
        self._ends.pop(name, None)

    def order(self, names: Sequence[str]) -> None:
        """These come first, and the others follow as they were."""
        for name in names:
            self.page(name)
        self._turns = {name: self._turns[name] for name in names} | self._turns

    def go_to(self, name: str) -> None:
        self.page(name)
        self._going_to = name

    def turn(self, step: int) -> None:
        names = list(self._turns)
        self.go_to(names[(names.index(self.showing or names[0]) + step) % len(names)])

    def expire(self) -> None:
        for name, turn in list(self._turns.items()):
            is_over = name in self._ends and self._ends[name].at_s <= self._now.monotonic_s
            if is_over and turn.page.when_stale == "remove":
                self.remove(name)
            elif is_over and not turn.is_stale:
                self._turns[name] = turn.marked_stale(self.stage)

    def layer(self) -> Layer | None:
        """With the changes. None if no page is left."""
        if not (turns := list(self._turns.values())):
            return None
        if self._layer is None or not isinstance(old := self._old, Playlist):
            new = Playlist.of(PlaylistSpec(pages=(turns[0].page,)), turns, self.stage)
            box = Box(0, 0, self.stage.width, self.stage.height)
            return self._holding(
                Layer(self._name, new, box, Placement(), "", self._now.monotonic_s), new
            )
        from_here = old.names[old.names.index(self.showing or "") :] + old.names + list(self._turns)
        showing = self._going_to or next(name for name in from_here if name in self._turns)
        changes = self.options | {"hold": showing if self.is_held else None}
        new = Playlist.of(old.spec.model_copy(update=changes), turns, self.stage)
        layer = self._holding(self._layer, new)
        if self._going_to:
            return layer.at(new.start_s(new.names.index(showing)), self._now)
        # On a wall the time alone says what shows, so that every Pi has the same.
        if layer.placement.start_at is not None:
            return layer
        return layer.at(new.carried_s(old, self._layer.moment(self._now).elapsed_s), self._now)

    def _holding(self, layer: Layer, playlist: Playlist) -> Layer:
        if self.is_on_wall and layer.placement.start_at is None:
            placement = layer.placement.model_copy(update={"start_at": 0.0})
            layer = replace(layer, placement=placement, skipped_s=0.0)
        kept_bytes = sum(turn.kept_bytes for turn in playlist.turns)
        return replace(
            layer,
            content=playlist,
            source=self._source,
            kept_bytes=kept_bytes,
            page_ends=self._ends,
        )

    def _share_out_the_lifetime(self, layer: Layer) -> None:
        """What was to go away still does, and does not take a new page with it."""
        for name, turn in self._turns.items():
            if name not in self._ends or self._ends[name].at_s > layer.end_s:
                self._ends[name] = End(layer.end_s, layer.is_restored)
                ending = {"lifetime": layer.placement.lifetime, "when_stale": "remove"}
                self._turns[name] = replace(turn, page=turn.page.model_copy(update=ending))
        placement = layer.placement.model_copy(update={"lifetime": None})
        self._layer = replace(layer, placement=placement, end_s=math.inf)


def _as_playlist(layer: Layer, stage: Stage) -> Layer:
    """Other content becomes its one page."""
    if isinstance(layer.content, Playlist):
        return layer
    page = Page.model_validate({"content": layer.content.spec})
    spec = PlaylistSpec(pages=(page,), hold=page.content.kind)
    turn = Turn.of(page.content.kind, page, layer.content, stage)
    return replace(layer, content=Playlist.of(spec, [turn], stage))


def _named(turn: Turn) -> Turn:
    """A name that came from its kind must not change when another page goes."""
    if turn.page.name:
        return turn
    return replace(turn, page=turn.page.model_copy(update={"name": turn.name}))
