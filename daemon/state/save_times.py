"""When to save: a second after a change, but seldom for a feed, which would wear out the card."""

import math

SOON_S = 1.0
# Each thing, such as one page, may cause this many saves in quick succession,
QUICK_SAVES = 20
# and earns another in this time. So that is the least time between the saves of a feed.
LEAST_BETWEEN_S = 300.0
_RETRY_S = 10.0


class SaveTimes:
    """Works out when the next save is due. Its times are monotonic."""

    def __init__(self) -> None:
        self.due_s = math.inf
        # By thing: when it will have earned back all the saves that it has caused.
        self._rested_at_s: dict[str, float] = {}
        self._unsaved: set[str] = set()

    def changed(self, thing: str, now_s: float) -> None:
        """Note a change.

        Each thing has its own allowance, so a feed does not keep a person's change unsaved.
        """
        allowed_s = self._rested_at_s.get(thing, -math.inf) - (QUICK_SAVES - 1) * LEAST_BETWEEN_S
        self.due_s = min(self.due_s, max(now_s + SOON_S, allowed_s))
        self._unsaved.add(thing)

    def saving(self, now_s: float) -> None:
        for thing in self._unsaved:
            rested_at_s = max(now_s, self._rested_at_s.get(thing, now_s)) + LEAST_BETWEEN_S
            self._rested_at_s[thing] = min(rested_at_s, now_s + QUICK_SAVES * LEAST_BETWEEN_S)
        self._rested_at_s = {thing: at for thing, at in self._rested_at_s.items() if at > now_s}
        self._unsaved.clear()
        self.due_s = math.inf

    def failed(self, now_s: float) -> None:
        self.due_s = min(self.due_s, now_s + _RETRY_S)
