"""Puts the sign on the panel at the dimmer's brightness, and knows when that is next due."""

import math
from dataclasses import replace
from typing import NamedTuple

from ...frames.asked.deadline import Now
from ...frames.asked.level import Level
from ...frames.asked.notices import current_notice
from ...frames.scene.layer import Layer
from ...frames.scene.scene import Scene, composed
from ...frames.scene.sign import Sign
from .dimmer import Dimmer
from .panel import Panel

_SHORTEST_FRAME_S = 1 / 120
# Content that follows the Unix time must notice when that jumps.
_LONGEST_HOLD_S = 1.0


class Painted(NamedTuple):
    """What the panel was last given. The status is read from it, so that it needs no lock."""

    sign: Sign
    scene: Scene  # the sign's, with the stream
    panel: Panel
    level: Level
    asked_duty: float
    ceiling: tuple[str, float]  # the lowest one's name, and its duty
    dark: str | None  # why no content can be seen
    page: str | None
    due_s: float  # monotonic

    def why_dark(self) -> str | None:
        fault = self.panel.supervisor.fault
        return f"The loop is down. {fault}" if fault else self.dark

    def is_news_after(self, old: "Painted") -> bool:
        """Whether other content or another page shows, or another ceiling holds."""
        if (self.page, self.dark) != (old.page, old.dark) or not _shows_alike(
            self.scene, old.scene
        ):
            return True
        return self.ceiling != old.ceiling and not self.scene.is_streaming


class Painter:
    """One thread at a time may use it."""

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self.dimmer = Dimmer(panel.scale)
        # By name, in the order in which they began.
        self.streams: dict[str, Layer] = {}
        self._scene: Scene | None = None

    def paint(self, sign: Sign, now: Now) -> Painted:
        scene = replace(sign.scene, stream=self._latest_stream(now))
        self._load(scene, sign.canvas.width, sign.canvas.height, now)

        dimmer = self.dimmer
        self._follow(sign, now)
        ceilings = dimmer.ceilings(now) | self.panel.max_duty
        ceiling = min(ceilings.items(), key=lambda item: item[1])
        self.panel.light_at(dimmer.duty(ceilings, now))
        self._scene = scene

        return Painted(
            sign=sign,
            scene=scene,
            panel=self.panel,
            level=dimmer.level,
            asked_duty=dimmer.asked_duty,
            ceiling=ceiling,
            dark=dimmer.why_dark(*ceiling, now),
            page=scene.page_name(now),
            due_s=now.monotonic_s + self._holds_s(sign, scene, now),
        )

    def _latest_stream(self, now: Now) -> Layer | None:
        """Return the stream that started last, so that two do not take turns frame by frame."""
        flowing = [
            each for each in self.streams.values() if not each.asked.deadline.has_passed(now)
        ]
        self.streams = {stream.name: stream for stream in flowing}
        return flowing[-1] if flowing else None

    def _load(self, scene: Scene, width: int, height: int, now: Now) -> None:
        layers = scene.visible()
        if self._scene is None or not _shows_alike(scene, self._scene):
            brightest = ((layer, layer.content.brightest()) for layer in layers)
            self.panel.expect(lambda: composed(brightest, width, height))
        parts = ((layer, layer.content.picture(layer.moment(now))) for layer in layers)
        self.panel.load(composed(parts, width, height), now.monotonic_s, scene.is_streaming)

    def _follow(self, sign: Sign, now: Now) -> None:
        """Tell the dimmer what was asked."""
        asked = sign.asked
        if asked.level is not self.dimmer.level:
            is_first_picture = self._scene is None
            self.dimmer.fade(self.panel.duty, 0 if is_first_picture else asked.fade_s, now)
            self.dimmer.set(asked.level)
        self.dimmer.schedule = asked.schedule
        notice = current_notice(asked)
        self.dimmer.is_woken = notice is not None and notice.spec.wake

    def _holds_s(self, sign: Sign, scene: Scene, now: Now) -> float:
        holds_s = min(
            self.dimmer.holds_s(now),
            scene.holds_s(now),
            self.panel.holds_s,
            sign.due.left_s(now),
            *(stream.asked.deadline.left_s(now) for stream in self.streams.values()),
        )
        if holds_s == math.inf:
            return holds_s
        return min(max(holds_s, _SHORTEST_FRAME_S), _LONGEST_HOLD_S)


def _shows_alike(new: Scene, old: Scene) -> bool:
    """Whether the same content shows. A stream's frames are one content, each in a new layer."""
    new_layers = new.visible()
    old_layers = old.visible()
    if len(new_layers) != len(old_layers):
        return False
    return all(
        _is_same_stream(layer, other, new) or _is_in_same_place(layer, other)
        for layer, other in zip(new_layers, old_layers, strict=True)
    )


def _is_same_stream(layer: Layer, other: Layer, scene: Scene) -> bool:
    return layer is scene.stream and layer.asked.spec == other.asked.spec


def _is_in_same_place(layer: Layer, other: Layer) -> bool:
    return layer.content is other.content and layer.placement == other.placement
