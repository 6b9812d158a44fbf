"""An icon that a scrolling text pushes off the left edge, so that the text has the whole width."""

from dataclasses import dataclass

import numpy as np

from ..core.content import Content, Moment, Pixels, Spec
from .marquee import Marquee


@dataclass(frozen=True)
class PushedIcon:
    icon: Content
    text: Marquee
    room_px: int  # its own width, and the gap
    comes_back: bool  # each time the text has left
    cycle_s: None = None

    @property
    def spec(self) -> Spec:
        return self.icon.spec

    def picture(self, moment: Moment) -> Pixels:
        left_px = self.text.position(moment)
        has_been_round = moment.elapsed_s >= (self.text.cycle_s or 0)
        has_been_round |= left_px > self.text.position(Moment(0, moment.unix_s))
        is_gone = has_been_round and not self.comes_back
        pixels = self.icon.picture(moment)
        rest = pixels[:, self.room_px if is_gone else max(self.room_px - left_px, 0) :]
        return np.pad(rest, ((0, 0), (0, pixels.shape[1] - rest.shape[1]), (0, 0)))

    def holds_s(self, moment: Moment) -> float:
        return min(self.icon.holds_s(moment), self.text.holds_s(moment))

    def brightest(self) -> Pixels:
        return self.icon.brightest()
