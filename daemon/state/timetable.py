"""Shows the schedule's preset when its period begins, and hands back when that ends."""

import threading
from collections.abc import Callable

from ...config.errors import UserError
from ...frames.asked.asked import layers_of
from ...frames.asked.interludes import following, is_following
from ...frames.asked.schedule import Period
from ...frames.scene.pieces import check_can_show
from ..clock import Clock
from ..problems import Problems
from .keeper import Edit, Keeper


class Timetable:
    """Shows the preset that the schedule wants. `upkeep` makes a change and shows it."""

    def __init__(
        self, keeper: Keeper, upkeep: Callable[[Edit], object], clock: Clock, problems: Problems
    ) -> None:
        self._keeper = keeper
        self._upkeep = upkeep
        self._clock = clock
        self._problems = problems
        self._lock = threading.Lock()
        self.failed: Period | None = None  # the period whose preset cannot be shown

    def follow(self, retries: bool = False) -> None:
        """Make the sign show what the schedule wants now. It may decode, so it is slow."""
        with self._lock:
            asked = self._keeper.sign.asked
            period = asked.schedule.preset_period_at(self._clock().unix_s)
            if period and period is self.failed and not retries:
                return
            try:
                if not is_following(asked, period):
                    self._change_to(period)
            except UserError as error:
                self.failed = period
                name = period and period.preset
                text = f"The schedule cannot show the preset {name}. {error}"
                self._problems.report("timetable", text)
                self._change_to(None)
            else:
                self.failed = None
                self._problems.clear("timetable")

    def _change_to(self, period: Period | None) -> None:
        sign = self._keeper.sign
        first_built = None
        if period and period.preset:
            layers = layers_of(sign.asked.preset_named(period.preset), self._clock())
            first_built = check_can_show(layers, sign.canvas)
        self._upkeep(lambda sign, now: following(sign.asked, period, now))
        del first_built
