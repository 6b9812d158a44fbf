"""An icon in other colours: in the text's, if it has none of its own, or in a mono panel's one."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..core.color import ink, to_rgba
from ..core.content import Content, Moment, Pixels, Spec, Stage
from .image import is_black_on_clear


def for_text(icon: Content, color: str, stage: Stage) -> Content:
    """Return an icon as it looks beside a text of this colour."""
    pixels = icon.brightest()
    if is_black_on_clear(pixels):
        return _Recolored(icon, _tinting(to_rgba(ink(color, stage.settings))[:3], pixels))
    if not stage.settings.panel.is_mono:
        return icon
    # By luminance, a red or a blue icon would be dim beside the text.
    peak = int(pixels[pixels[..., 3] > 0, :3].max(initial=1))
    return _Recolored(icon, _greying(max(to_rgba(color)[:3]) / peak))


def _tinting(rgb: tuple[int, ...], brightest: Pixels) -> Callable[[Pixels], Pixels]:
    # Thin strokes cover only a part of each LED, and would be dim.
    gain = 255 / int(brightest[..., 3].max())

    def tinted(pixels: Pixels) -> Pixels:
        result = np.empty_like(pixels)
        result[..., :3] = rgb
        result[..., 3] = np.minimum(pixels[..., 3] * gain + 0.5, 255)
        return result

    return tinted


def _greying(gain: float) -> Callable[[Pixels], Pixels]:
    def grey(pixels: Pixels) -> Pixels:
        result = pixels.copy()
        result[..., :3] = np.minimum(pixels[..., :3].max(axis=2, keepdims=True) * gain + 0.5, 255)
        return result

    return grey


@dataclass(frozen=True)
class _Recolored:
    icon: Content
    recolor: Callable[[Pixels], Pixels]

    @property
    def spec(self) -> Spec:
        return self.icon.spec

    @property
    def cycle_s(self) -> float | None:
        return self.icon.cycle_s

    def picture(self, moment: Moment) -> Pixels:
        return self.recolor(self.icon.picture(moment))

    def holds_s(self, moment: Moment) -> float:
        return self.icon.holds_s(moment)

    def brightest(self) -> Pixels:
        return self.recolor(self.icon.brightest())
