"""Whether the loop may sleep.

Some machines, virtual ones above all, wake a sleeper milliseconds late. There, a whole core is a
fair price for steady light.
"""

from collections import deque

# Past this share of the time lost in late waits, feedback no longer holds the greys to one level.
_MAX_LOSS = 0.02
# A median of this many looks is not swayed by one long stall.
_LOOKS = 5
_LOOKS_AWAKE, _LOOKS_AFTER_FAILURE = 100, 300


class Wakefulness:
    def __init__(self, cores: int) -> None:
        self.may_sleep = True
        self._has_spare_core = cores > 1
        self._losses = deque([0.0] * _LOOKS, _LOOKS)
        self._sleeping_loss = 0.0
        self._looks_left = 0

    def follow(self, loss: float) -> None:
        """Take the share of the time that was lost since the last look, a tenth of a second ago."""
        self._losses.append(loss)
        self._looks_left -= 1
        usual_loss = sorted(self._losses)[_LOOKS // 2]
        if self.may_sleep:
            if usual_loss > _MAX_LOSS and self._has_spare_core and self._looks_left <= 0:
                self._sleeping_loss = usual_loss
                self._switch(_LOOKS_AWAKE)
        elif usual_loss > self._sleeping_loss:
            # Other programs want the core, and only a loop that sleeps may be real-time.
            self._switch(_LOOKS_AFTER_FAILURE)
        elif self._looks_left <= 0:
            self._switch(0)

    def _switch(self, looks: int) -> None:
        self.may_sleep, self._looks_left = not self.may_sleep, looks
        self._losses.extend([0.0] * _LOOKS)
