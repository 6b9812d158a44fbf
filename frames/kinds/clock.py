"""The time or the date, as text."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from pydantic import ConfigDict

from ...config.errors import UserError
from ...config.tables.sign import LocaleName
from ..core.content import Content, Stage
from ..layout.dates import Dates, TimeFormat
from ..layout.ticking import Ticking
from ..times.zone import ZoneName, local_time
from .icon import IconStyle

# Every zone's offset is a whole number of these, and changes only on one.
_QUARTER_HOUR_S = 900
_QUARTERS_AHEAD = 26 * 4
# Every month with every day of the week, morning and evening, all with two-digit numbers.
_SAMPLE_TIMES = [
    datetime(2028, month, day, 10 + day % 2 * 12, 28, 28)
    for month in range(1, 13)
    for day in range(20, 27)
]
_HOURS_AND_MINUTES = re.compile(r"(%[-_0]?[HIkl])[:. ](%M)")


class ClockSpec(IconStyle):
    """The time or the date."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"format": "%H:%M", "zone": "Europe/Berlin"}]}
    )

    kind: Literal["clock"] = "clock"
    """Tells a clock from other content."""
    format: TimeFormat = "%H:%M"
    """What to show, in strftime's codes. %n starts a new line."""
    zone: ZoneName | None = None
    """An IANA time zone, or an offset such as UTC+2. By default, the system's."""
    locale: LocaleName | None = None
    """The language of its names, such as de. By default `clock.locale` of the settings."""
    blink_colon: bool = False
    """Hide its colons for the second half of each second."""

    def build_text(self, stage: Stage) -> Content:
        clock = self._ticking(self.format, stage)
        time_of_day = _HOURS_AND_MINUTES.fullmatch(self.format)
        if clock.cycle_s and time_of_day and self.scroll in ("auto", "ends"):
            # On a square panel, hours above minutes can stand where one line would scroll.
            stacked = self._ticking("%n".join(time_of_day.groups()), stage)
            if not stacked.cycle_s:
                return stacked
        return clock

    def summary(self) -> str:
        return f"clock in {self.zone}" if self.zone else "clock"

    def _ticking(self, pattern: str, stage: Stage) -> Ticking:
        try:
            dates = Dates.of(pattern, self.locale or stage.settings.clock.locale)
        except UserError as error:
            source = "" if self.locale else "clock.locale in the settings: "
            raise UserError(f"{source}{error}") from None
        zone = local_time(_SAMPLE_TIMES[0].replace(tzinfo=UTC).timestamp(), self.zone).tzinfo
        samples = [dates.text(when.replace(tzinfo=zone)) for when in _SAMPLE_TIMES]
        time_text = _WallTime(dates, self.zone)
        return Ticking.of(self, time_text, samples, stage, self.blink_colon, dates.hints)


@dataclass(frozen=True)
class _WallTime:
    dates: Dates
    zone: str | None

    def text(self, unix_s: float) -> str:
        # Whole seconds: datetime would round the last microsecond of a minute up.
        return self.dates.text(local_time(math.floor(unix_s), self.zone))

    def holds_s(self, unix_s: float, at_most_s: float) -> float:
        """Try the next second, the next minute, and then each quarter of an hour."""
        text = self.text(unix_s)
        quarter = unix_s // _QUARTER_HOUR_S
        changes = [unix_s // 1 + 1, (unix_s // 60 + 1) * 60]
        changes += [(quarter + ahead + 1) * _QUARTER_HOUR_S for ahead in range(_QUARTERS_AHEAD)]
        for change in changes:
            if change - unix_s >= at_most_s or self.text(change) != text:
                break
        return change - unix_s
