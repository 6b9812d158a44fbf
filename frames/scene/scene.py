"""The scene: layers, covered by a stream while one flows, and by a notice while one shows."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...config.errors import NotFound, TooLarge
from ..core.color import over
from ..core.content import Pixels, Stage
from ..core.memory_budget import check_kept
from ..kinds.playlist import Playlist
from .layer import MAIN, TEST_PATTERN, Layer, Now
from .notices import Notice, Notices
from .rotation import Rotation

MAX_LAYERS = 16
_JUMP_S = 2.0


class Interlude(NamedTuple):
    """While the schedule shows a preset, the layers from before it wait here."""

    preset: str
    layers: dict[str, Layer]


class Scene:
    def __init__(self) -> None:
        self.layers: dict[str, Layer] = {}
        self.streams: dict[str, Layer] = {}
        self.notices = Notices()
        self.preset: str | None = None  # until other content replaces the main layer
        self.interlude: Interlude | None = None
        self._last: Now | None = None

    def put(self, layer: Layer) -> None:
        others = [
            each for name, each in self.layers.items() if name not in (layer.name, TEST_PATTERN)
        ]
        if len(others) >= MAX_LAYERS and layer.name != TEST_PATTERN:
            raise TooLarge(
                f"There are {MAX_LAYERS} layers, which is the limit. Remove one, or reuse a name."
            )
        self.check_memory([layer, *others], self.notices.queue)
        self.layers[layer.name] = layer

    def show(self, layer: Layer, now: Now) -> Layer:
        """Put new content in place."""
        layer = layer.starting(now.monotonic_s)
        if old := self.layers.get(layer.name):
            layer = layer.following(old, now)
        self.put(layer)
        if layer.name != TEST_PATTERN:
            self.end_test_pattern()
        if layer.name == MAIN:
            self.preset = None
        return layer

    def show_preset(self, name: str, layers: list[Layer], now: Now, for_a_while: bool) -> None:
        """In place of all layers. If it is `for_a_while`, `end_interlude` brings those back."""
        aside = self.interlude.layers if self.interlude else self.layers if for_a_while else {}
        notices = [notice.layer for notice in self.notices.queue]
        check_kept(sum(layer.kept_bytes for layer in [*layers, *aside.values(), *notices]))
        self.end_test_pattern()
        if for_a_while:
            self.interlude = Interlude(name, aside)
        self.layers = {layer.name: layer.starting(now.monotonic_s) for layer in layers}
        self.preset = name

    def end_interlude(self) -> None:
        if self.interlude:
            self.layers, self.interlude, self.preset = self.interlude.layers, None, None

    def end_test_pattern(self) -> bool:
        return self.layers.pop(TEST_PATTERN, None) is not None

    def adopt(self, other: "Scene") -> None:
        """Take all that is saved of the other."""
        self.layers, self.preset, self.interlude = other.layers, other.preset, other.interlude
        self.notices.queue = other.notices.queue
        self.notices.last_id = max(self.notices.last_id, other.notices.last_id)

    @contextmanager
    def rotation(self, name: str, canvas: Stage, now: Now) -> Iterator[Rotation]:
        """A layer's pages, to change. If the block raises, they stay as they were."""
        yield (rotation := Rotation(name, self.layers.get(name), canvas, now))
        if layer := rotation.layer():
            self.put(layer)
        else:
            self.layers.pop(name, None)

    def notify(self, notice: Notice, now: Now) -> Notice:
        self.check_memory(self.layers.values(), [notice, *self.notices.staying(notice)])
        notice = self.notices.add(notice, now.monotonic_s)
        self.end_test_pattern()
        return notice

    def groups(self) -> list[dict[str, Layer]]:
        """The layers, and those that wait for the end of an interlude."""
        return [self.layers, self.interlude.layers] if self.interlude else [self.layers]

    def layer(self, name: str) -> Layer:
        if (layer := self.layers.get(name)) is None:
            there = ", ".join(self.layers) or "none"
            raise NotFound(f"There is no layer {name[:40]!r}. The layers are: {there}.")
        return layer

    def remove(self, name: str) -> None:
        del self.layers[self.layer(name).name]
        if name == MAIN:
            self.preset = None

    def clear(self) -> None:
        for group in (*self.groups(), self.streams):
            group.clear()
        self.notices.queue.clear()
        self.preset = None

    def next_page(self, now: Now, step: int = 1) -> None:
        for name, layer in list(self.layers.items()):
            if isinstance(layer.content, Playlist):
                with self.rotation(name, layer.content.stage, now) as rotation:
                    rotation.turn(step)

    def page_name(self, now: Now) -> str | None:
        """Of the main layer's page whose turn it is."""
        return self.layers[MAIN].page_name(now) if MAIN in self.layers else None

    def expire(self, now: Now) -> bool:
        """Drop what has ended. Says whether the saved state is now out of date."""
        has_changed = self._follow_clock(now) | self.notices.expire(now.monotonic_s)
        for group in (self.layers, self.streams):
            for name, layer in list(group.items()):
                if min(layer.end_s, layer.next_stale_s) <= now.monotonic_s:
                    has_changed |= group is self.layers
                    if left := _what_is_left(layer, now):
                        group[name] = left
                    else:
                        del group[name]
        return has_changed

    def _follow_clock(self, now: Now) -> bool:
        """A Pi starts at the time when it stopped, and learns later how long it was off."""
        last, self._last = self._last or now, now
        jump_s = (now.unix_s - last.unix_s) - (now.monotonic_s - last.monotonic_s)
        if jump_s > _JUMP_S:
            for group in self.groups():
                group.update({name: layer.aged(jump_s) for name, layer in group.items()})
            queue = self.notices.queue
            queue[:1] = [replace(first, layer=first.layer.aged(jump_s)) for first in queue[:1]]
        return abs(jump_s) > _JUMP_S

    def check_memory(self, layers: Iterable[Layer], notices: list[Notice]) -> None:
        aside = self.interlude.layers.values() if self.interlude else ()
        every = [*layers, *aside, *(notice.layer for notice in notices)]
        check_kept(sum(layer.kept_bytes for layer in every))

    def stack(self) -> list[Layer]:
        """The layers, from the bottom up."""
        return sorted(
            self.layers.values(),
            key=lambda layer: (layer.placement.above_notices, layer.placement.priority),
        )

    @property
    def is_streaming(self) -> bool:
        """Whether a stream is what shows."""
        return bool(self.streams) and not self.notices.queue and TEST_PATTERN not in self.layers

    def holds_s(self, now: Now) -> float:
        """How long until the picture changes or something ends."""
        changes_s = [layer.content.holds_s(layer.moment(now)) for layer in self.visible()]
        notices = [notice.layer for notice in self.notices.queue[:1]]
        ending = [*notices, *self.layers.values(), *self.streams.values()]
        ends_s = [min(layer.end_s, layer.next_stale_s) - now.monotonic_s for layer in ending]
        return min(changes_s + ends_s, default=math.inf)

    def visible(self) -> list[Layer]:
        if pattern := self.layers.get(TEST_PATTERN):
            return [pattern]
        # Of two streams the later one shows, so that they do not take turns frame by frame.
        cover = [each.layer for each in self.notices.queue[:1]] or list(self.streams.values())[-1:]
        return cover + [each for each in self.stack() if each.placement.above_notices or not cover]

    def why_covered(self, layer: Layer) -> str | None:
        """A sentence on what hides a layer, or a part of it."""
        if TEST_PATTERN in self.layers:
            return None if layer.name == TEST_PATTERN else "A test pattern covers it."
        if self.notices.queue and layer is self.notices.queue[0].layer:
            return None
        if not layer.placement.above_notices and self.notices.queue:
            return "A notice covers it, until that ends or `tlcmatrix dismiss` ends it."
        if not layer.placement.above_notices and self.streams:
            return f"A stream from {self.visible()[0].source} covers it, until that ends."
        if not layer.placement.opacity:
            return "Its opacity is 0."
        stack = self.stack()
        above = stack[[each.name for each in stack].index(layer.name) + 1 :]
        names = [each.name for each in above if _hides(each, layer)]
        if not names:
            return None
        many = len(names) > 1
        return (
            f"The layer{'s' * many} {', '.join(names)} lie{'s' * (not many)} over it. "
            f"`tlcmatrix clear --layer {names[0]}` removes {'one' if many else 'that'}."
        )


def composed(parts: Iterable[tuple[Layer, Pixels]], width: int, height: int) -> Pixels:
    """Each layer's RGBA laid on those before it, on black."""
    canvas = np.zeros((height, width, 3), np.uint8)
    for layer, pixels in parts:
        area = canvas[layer.box.area]
        area[:] = over(pixels, area, layer.placement.opacity)
    return canvas


def _hides(upper: Layer, lower: Layer) -> bool:
    # An indicator is meant to lie over the rest.
    is_indicator = upper.placement.above_notices and upper.placement.region is not None
    return upper.placement.opacity > 0 and not is_indicator and upper.box.overlaps(lower.box)


def _what_is_left(layer: Layer, now: Now) -> Layer | None:
    if layer.end_s <= now.monotonic_s or not isinstance(layer.content, Playlist):
        return None
    rotation = Rotation(layer.name, layer, layer.content.stage, now)
    rotation.expire()
    return rotation.layer()
