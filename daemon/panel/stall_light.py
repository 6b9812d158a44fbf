"""What stalls have done to the light, through every restart of the loop."""

import time

from ...frames.leds.current_limits import Debts
from ..loop.link import Report

# A machine that has stalled will again. Its worst is remembered for between one and two of these.
_SPELL_S = 60.0


class StallLight:
    """Light is in seconds of one lit row."""

    def __init__(self) -> None:
        self.stalls = 0
        self.added_s = self.taken_s = self.debt_s = 0.0
        self._last = Report()
        self._earlier = self._latest = Debts(0.0, 0.0)
        self._spell_end_s = 0.0

    @property
    def worst_debts(self) -> Debts:
        return Debts(*map(max, self._earlier, self._latest))

    def follow(self, report: Report) -> None:
        last = self._last
        self._last = report
        self.stalls += report.stalls - last.stalls
        self.added_s += (report.added_ns - last.added_ns) / 1e9
        self.taken_s += (report.taken_ns - last.taken_ns) / 1e9
        self.debt_s = report.debt_ns / 1e9
        if (now_s := time.monotonic()) > self._spell_end_s:
            self._earlier = self._latest
            self._latest = Debts(0.0, 0.0)
            self._spell_end_s = now_s + _SPELL_S
        row_s = max(self._latest.row_s, report.worst_debt_ns / 1e9)
        self._latest = Debts(row_s, max(self._latest.panel_s, self.debt_s + row_s))

    def restart(self) -> None:
        """Forget the debt of a loop that has ended.

        A new loop counts from 0. The darkness between the two has paid the debt.
        """
        self._last = Report()
        self.debt_s = 0.0
