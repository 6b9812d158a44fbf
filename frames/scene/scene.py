"""The scene: layers, covered by a stream while one flows, and by a notice while one shows."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from ..asked.deadline import Now
from ..asked.placement import MAIN, TEST_PATTERN, Placement
from ..core.color import over
from ..core.content import Pixels
from .layer import Layer


@dataclass(frozen=True)
class Scene:
    layers: Mapping[str, Layer] = field(default_factory=dict)
    notice: Layer | None = None
    stream: Layer | None = None

    @property
    def is_streaming(self) -> bool:
        """Whether a stream is what shows."""
        return bool(self.stream) and not self.notice and TEST_PATTERN not in self.layers

    def page_name(self, now: Now) -> str | None:
        """Return the name of the main layer's page whose turn it is."""
        return self.layers[MAIN].page_name(now) if MAIN in self.layers else None

    def stack(self) -> list[Layer]:
        """Return the layers, from the bottom up."""
        return sorted(self.layers.values(), key=lambda layer: height_of(layer.placement))

    def visible(self) -> list[Layer]:
        if pattern := self.layers.get(TEST_PATTERN):
            return [pattern]
        if cover := self.notice or self.stream:
            return [cover, *(each for each in self.stack() if each.placement.above_notices)]
        return self.stack()

    def holds_s(self, now: Now) -> float:
        """Return how long it is until the picture changes."""
        changes_s = (layer.content.holds_s(layer.moment(now)) for layer in self.visible())
        return min(changes_s, default=math.inf)

    def why_covered(self, layer: Layer) -> str | None:
        """Say what hides a layer, or a part of it."""
        if TEST_PATTERN in self.layers:
            return None if layer.name == TEST_PATTERN else "A test pattern covers it."
        if layer is self.notice:
            return None
        if self.notice and not layer.placement.above_notices:
            return "A notice covers it, until that ends. `tlcmatrix dismiss` ends it now."
        if self.stream and not layer.placement.above_notices:
            return f"A stream from {self.stream.asked.source} covers it, until that ends."
        if not layer.placement.opacity:
            return "Its opacity is 0."
        stack = self.stack()
        above = stack[[each.name for each in stack].index(layer.name) + 1 :]
        names = [each.name for each in above if _hides(each, layer)]
        if not names:
            return None
        fix = f"`tlcmatrix clear --layer {names[0]}` removes"
        if len(names) == 1:
            return f"The layer {names[0]} lies over it. {fix} that."
        return f"The layers {', '.join(names)} lie over it. {fix} one."


def height_of(placement: Placement) -> tuple[bool, int]:
    """Return a key that sorts layers from the bottom up."""
    return placement.above_notices, placement.priority


def composed(parts: Iterable[tuple[Layer, Pixels]], width: int, height: int) -> Pixels:
    """Lay each layer's RGBA on those before it, on black."""
    canvas = np.zeros((height, width, 3), np.uint8)
    for layer, pixels in parts:
        area = canvas[layer.box.area]
        area[:] = over(pixels, area, layer.placement.opacity)
    return canvas


def _hides(upper: Layer, lower: Layer) -> bool:
    # An indicator is meant to lie over the rest.
    is_indicator = upper.placement.above_notices and upper.placement.region is not None
    return upper.placement.opacity > 0 and not is_indicator and upper.box.overlaps(lower.box)
