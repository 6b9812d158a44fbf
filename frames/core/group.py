"""Several contents as one, each in a box of its own."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .content import Content, Moment, Pixels, Spec, Stage, hints_of
from .fields import Box
from .rounds import reentry_s, rounds_s
from .timeline import blink_holds_s, is_blinked_off

_PULSE_STEP_S = 0.02


@dataclass(frozen=True)
class Part:
    content: Content
    box: Box
    opacity: float = 1.0
    blink_s: float | None = None
    pulse_s: float | None = None

    def opacity_at(self, elapsed_s: float) -> float:
        if is_blinked_off(self.blink_s, elapsed_s):
            return 0.0
        if self.pulse_s:
            return self.opacity * math.cos(math.pi * elapsed_s / self.pulse_s) ** 2
        return self.opacity

    def holds_s(self, moment: Moment) -> float:
        holds_s = min(self.content.holds_s(moment), blink_holds_s(self.blink_s, moment.elapsed_s))
        return min(holds_s, _PULSE_STEP_S) if self.pulse_s else holds_s


@dataclass(frozen=True)
class Group:
    spec: Spec
    stage: Stage
    parts: tuple[Part, ...]  # from the bottom up
    cycle_s: float | None
    own_hints: tuple[str, ...] = ()

    @property
    def hints(self) -> tuple[str, ...]:
        return self.own_hints + hints_of(*(part.content for part in self.parts))

    @property
    def reentry_s(self) -> float:
        """The re-entry time of the part whose scroll sets the group's cycle."""
        leading = [part.content for part in self.parts if part.content.cycle_s == self.cycle_s]
        return min(map(reentry_s, leading), default=0.0)

    def picture(self, moment: Moment) -> Pixels:
        pixels = self._empty()
        for part in self.parts:
            if opacity := part.opacity_at(moment.elapsed_s):
                _lay(part.content.picture(moment), pixels[part.box.area], opacity)
        return pixels

    def holds_s(self, moment: Moment) -> float:
        return min(part.holds_s(moment) for part in self.parts)

    def brightest(self) -> Pixels:
        pixels = self._empty()
        for part in self.parts:
            # What moves or blinks hides the parts below it only for some of the time.
            below = pixels[part.box.area].copy()
            _lay(part.content.brightest(), pixels[part.box.area], part.opacity)
            if part.blink_s or part.pulse_s or part.content.cycle_s:
                was_brighter = _light(below) > _light(pixels[part.box.area])
                pixels[part.box.area][was_brighter] = below[was_brighter]
        return pixels

    def _empty(self) -> Pixels:
        return np.zeros((self.stage.height, self.stage.width, 4), np.uint8)


def run_s(content: Content) -> float | None:
    """How long it takes to scroll or play as often as its `repeat` says. None if it has none."""
    if isinstance(content, Group):
        return max(filter(None, (run_s(part.content) for part in content.parts)), default=None)
    repeat = getattr(content.spec, "repeat", None)
    if not repeat or not content.cycle_s:
        return None
    return rounds_s(content, repeat)


def _lay(top: Pixels, below: Pixels, opacity: float) -> None:
    """Lay RGBA on RGBA, in place."""
    if opacity < 1:
        top = top.copy()
        top[..., 3] = top[..., 3] * opacity + 0.5
    if below[..., 3].any():
        top = np.asarray(Image.alpha_composite(Image.fromarray(below), Image.fromarray(top)))
    below[:] = top


def _light(pixels: Pixels) -> NDArray[np.uint32]:
    return np.asarray(pixels[..., :3].sum(axis=2) * pixels[..., 3], np.uint32)
