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
        self._page: str | None = None
        self.dark: str | None = None  # why no content can be seen
        self.due_s = math.inf
        self.ceiling: tuple[str, float] = ("", 1.0)  # the lowest one's name, and its duty

    def paint(self, now: Now) -> bool:
        """Whether other content or another page shows than before, or another ceiling holds."""
        layers, panel, is_stream = self._scene.visible(), self._panel, self._scene.is_streaming
        is_new = not self._is_shown(layers, is_stream)
        self._shown = layers
        if is_new:
            brightest = ((layer, layer.content.brightest()) for layer in layers)
            panel.expect(lambda: composed(brightest, *self._size))
        parts = ((layer, layer.content.picture(layer.moment(now))) for layer in layers)
        panel.load(composed(parts, *self._size), now.monotonic_s, is_stream)

        self._dimmer.is_woken = self._scene.notices.is_waking
        ceilings = self._dimmer.ceilings(now) | panel.max_duty
        before, self.ceiling = self.ceiling, min(ceilings.items(), key=lambda item: item[1])
        panel.light_at(self._dimmer.duty(ceilings, now))

        news = self._page, self.dark
        self._page, self.dark = (
            self._scene.page_name(now),
            self._dimmer.why_dark(*self.ceiling, now),
        )

        holds_s = min(self._dimmer.holds_s(now), self._scene.holds_s(now), panel.holds_s)
        if holds_s != math.inf:
            holds_s = min(max(holds_s, _SHORTEST_FRAME_S), _LONGEST_HOLD_S)
        self.due_s = now.monotonic_s + holds_s
        is_new |= news != (self._page, self.dark)
        return is_new or (before != self.ceiling and not is_stream)

    def why_dark(self) -> str | None:
        fault = self._panel.supervisor.fault
        return f"The loop is down. {fault}" if fault else self.dark

    def why_unseen(self, layer: Layer) -> str | None:
        return self.why_dark() or self._scene.why_covered(layer)

    def _is_shown(self, layers: list[Layer], is_stream: bool) -> bool:
        # A stream's frames are one content, although each is a new layer.
        return len(layers) == len(self._shown) and all(
            new.content.spec == old.content.spec if is_stream else new.content is old.content
            for new, old in zip(layers, self._shown, strict=True)
        )
