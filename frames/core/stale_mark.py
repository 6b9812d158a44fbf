"""The frame that marks a stale page. It shows on any ground, and goes round the letters."""

from dataclasses import dataclass

import numpy as np

from ...config.settings import Settings
from .color import luminance, over
from .content import Content, Moment, Pixels, Spec, hints_of
from .rounds import reentry_s
from .timeline import blink_holds_s, is_blinked_off

_RED = (255, 0, 0, 255)
_WHITE = (255, 255, 255, 255)
_BLACK = (0, 0, 0, 255)
_BRIGHT = 128
_BLINK_S = 1.0


@dataclass(frozen=True)
class StaleMark:
    content: Content
    settings: Settings

    @property
    def spec(self) -> Spec:
        return self.content.spec

    @property
    def cycle_s(self) -> float | None:
        return self.content.cycle_s

    @property
    def reentry_s(self) -> float:
        return reentry_s(self.content)

    @property
    def hints(self) -> tuple[str, ...]:
        return hints_of(self.content)

    def picture(self, moment: Moment) -> Pixels:
        pixels = self.content.picture(moment)
        return pixels if is_blinked_off(self._blink_s, moment.elapsed_s) else self._framed(pixels)

    def holds_s(self, moment: Moment) -> float:
        return min(self.content.holds_s(moment), blink_holds_s(self._blink_s, moment.elapsed_s))

    def brightest(self) -> Pixels:
        return self._framed(self.content.brightest())

    @property
    def _has_red(self) -> bool:
        return not self.settings.panel.is_mono and 0 in self.settings.panel.channels

    @property
    def _blink_s(self) -> float | None:
        """The period of the frame's blink, if it has one.

        A frame in the letters' own colour blinks, so that it is not taken for a part of them.
        """
        return None if self._has_red else _BLINK_S

    def _framed(self, pixels: Pixels) -> Pixels:
        rgb = over(pixels, np.zeros(3, np.uint8))
        is_edge = np.ones(rgb.shape[:2], bool)
        is_edge[1:-1, 1:-1] = False
        # The ground is the commonest colour on the edge. A photo has none, and gets a whole frame.
        colors, counts = np.unique(rgb[is_edge], axis=0, return_counts=True)
        ground = colors[counts.argmax()]
        if 3 * counts.max() >= counts.sum():
            is_edge &= (rgb == ground).all(axis=2)
        framed = pixels.copy()
        framed[is_edge] = self._color_on(ground)
        return framed

    def _color_on(self, ground: Pixels) -> tuple[int, int, int, int]:
        is_reddish = ground[0] >= _BRIGHT > max(ground[1:]) / 1.5
        if self._has_red:
            return _WHITE if is_reddish else _RED
        return _BLACK if luminance(ground) >= _BRIGHT else _WHITE
