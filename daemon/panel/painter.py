"""Puts the scene on the panel at the dimmer's brightness, and knows when that is next due."""

import math

from ...config.settings import Settings
from ...frames.scene.layer import Layer, Now
from ...frames.scene.scene import Scene, composed
from .dimmer import Dimmer
from .panel import Panel

_SHORTEST_FRAME_S = 1 / 120
# Content that follows the Unix time must notice when that jumps.
_LONGEST_HOLD_S = 1.0


class Painter:
    def __init__(self, settings: Settings, scene: Scene, dimmer: Dimmer, panel: Panel) -> None:
        self._size = settings.canvas_size
        self._scene, self._dimmer, self._panel = scene, dimmer, panel
        self._shown: list[Layer] = []
        self.due_s = math.inf
        self.ceiling: tuple[str, float] = ("", 1.0)  # the lowest one's name, and its duty

    def paint(self, now: Now) -> bool:
        """Whether other content shows than before, or another ceiling holds."""
        layers, panel, is_stream = self._scene.visible(), self._panel, self._scene.is_streaming
        is_new = not self._is_shown(layers, is_stream)
        self._shown = layers
        if is_new:
            brightest = ((layer, layer.content.brightest()) for layer in layers)
            panel.expect(lambda: composed(brightest, *self._size))
        parts = ((layer, layer.content.picture(layer.moment(now))) for layer in layers)
        panel.load(composed(parts, *self._size), now.monotonic_s, is_stream)

        ceilings = self._dimmer.ceilings(now) | panel.max_duty
        before, self.ceiling = self.ceiling, min(ceilings.items(), key=lambda item: item[1])
        panel.light_at(self._dimmer.duty(ceilings, now))

        holds_s = min(self._dimmer.holds_s(now), self._scene.holds_s(now))
        if holds_s != math.inf:
            holds_s = min(max(holds_s, _SHORTEST_FRAME_S), _LONGEST_HOLD_S)
        self.due_s = now.monotonic_s + holds_s
        return is_new or (before != self.ceiling and not is_stream)

    def _is_shown(self, layers: list[Layer], is_stream: bool) -> bool:
        # A stream's frames are one content, although each is a new layer.
        return len(layers) == len(self._shown) and all(
            new.content.spec == old.content.spec if is_stream else new.content is old.content
            for new, old in zip(layers, self._shown, strict=True)
        )
