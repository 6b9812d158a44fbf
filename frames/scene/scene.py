"""The scene: layers, covered by a stream while one flows, and by a notice while one shows."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...config.errors import NotFound, TooLarge
from ..core.color import over
from ..core.content import Pixels
from ..core.memory_budget import check_kept
from ..kinds.playlist import Playlist
from .layer import Layer, Now
from .notices import Notice, Notices

MAX_LAYERS = 16
_JUMP_S = 2.0


class Scene:
    def __init__(self) -> None:
        self.layers: dict[str, Layer] = {}
        self.streams: dict[str, Layer] = {}
        self.notices = Notices()
        self._last: Now | None = None

    def put(self, layer: Layer) -> None:
        others = [other for other in self.layers.values() if other.name != layer.name]
        if len(others) >= MAX_LAYERS:
            raise TooLarge(
                f"There are {MAX_LAYERS} layers, which is the limit. Remove one, or reuse a name."
            )
        _check_memory([layer, *others, *(notice.layer for notice in self.notices.queue)])
        self.layers[layer.name] = layer

    def notify(self, notice: Notice, now: Now) -> Notice:
        staying = [] if notice.spec.replace else self.notices.queue
        _check_memory([*self.layers.values(), *(each.layer for each in [notice, *staying])])
        return self.notices.add(notice, now.monotonic_s)

    def remove(self, name: str) -> None:
        if name not in self.layers:
            there = ", ".join(self.layers) or "none"
            raise NotFound(f"There is no layer {name[:40]!r}. The layers are: {there}.")
        del self.layers[name]

    def clear(self) -> None:
        self.layers.clear()
        self.streams.clear()
        self.notices.queue.clear()

    def next_page(self, now: Now) -> None:
        for name, layer in self.layers.items():
            if isinstance(layer.content, Playlist):
                skip_s = layer.content.to_next_page_s(layer.moment(now).elapsed_s)
                self.layers[name] = replace(layer, skipped_s=layer.skipped_s + skip_s)

    def expire(self, now: Now) -> bool:
        """Drop what has ended. Says whether the saved state is now out of date."""
        count, has_jumped = len(self.layers), self._follow_clock(now)
        for group in (self.layers, self.streams):
            for name in [name for name, layer in group.items() if layer.end_s <= now.monotonic_s]:
                del group[name]
        return self.notices.expire(now.monotonic_s) or len(self.layers) < count or has_jumped

    def _follow_clock(self, now: Now) -> bool:
        """A Pi starts at the time when it stopped, and learns later how long it was off."""
        last, self._last = self._last or now, now
        jump_s = (now.unix_s - last.unix_s) - (now.monotonic_s - last.monotonic_s)
        if jump_s > _JUMP_S:
            self.layers = {name: layer.aged(jump_s) for name, layer in self.layers.items()}
            queue = self.notices.queue
            queue[:1] = [replace(first, layer=first.layer.aged(jump_s)) for first in queue[:1]]
        return abs(jump_s) > _JUMP_S

    def stack(self) -> list[Layer]:
        """The layers, from the bottom up."""
        return sorted(self.layers.values(), key=lambda layer: layer.placement.priority)

    @property
    def is_streaming(self) -> bool:
        """Whether a stream is what shows."""
        return bool(self.streams) and not self.notices.queue

    def holds_s(self, now: Now) -> float:
        """How long until the picture changes or something ends."""
        visible = self.visible()
        changes_s = [layer.content.holds_s(layer.moment(now)) for layer in visible]
        ending = [*visible, *self.layers.values(), *self.streams.values()]
        ends_s = [layer.end_s - now.monotonic_s for layer in ending]
        return min(changes_s + ends_s, default=math.inf)

    def visible(self) -> list[Layer]:
        if self.notices.queue:
            return [self.notices.queue[0].layer]
        # Of two streams the later one shows, so that they do not take turns frame by frame.
        return list(self.streams.values())[-1:] or self.stack()


def composed(parts: Iterable[tuple[Layer, Pixels]], width: int, height: int) -> Pixels:
    """Each layer's RGBA laid on those before it, on black."""
    canvas = np.zeros((height, width, 3), np.uint8)
    for layer, pixels in parts:
        area = canvas[layer.box.area]
        area[:] = over(pixels, area, layer.placement.opacity)
    return canvas


def _check_memory(layers: list[Layer]) -> None:
    check_kept(sum(layer.kept_bytes for layer in layers))
