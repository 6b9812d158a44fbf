"""The time or the date, as text."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from typing import Literal

from pydantic import ConfigDict

from ...config.errors import UserError
from ...config.tables.sign import LocaleName
from ..core.content import Content, Moment, Pixels, Stage
from ..core.zone import ZoneName, local_time
from ..dates import Dates, TimeFormat
from ..layout.lines import Line, lines_of
from ..layout.marquee import Marquee
from ..layout.text_style import choose_setting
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
_DIGITS = "0123456789"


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

    def build_text(self, stage: Stage) -> Content:
        dates = self._dates(stage)
        zone = local_time(_SAMPLE_TIMES[0].replace(tzinfo=UTC).timestamp(), self.zone).tzinfo
        texts = sorted({dates.text(when.replace(tzinfo=zone)) for when in _SAMPLE_TIMES})
        samples = {text: _lines(text) for text in texts}
        pieces = {piece for lines in samples.values() for line in lines for piece in line.pieces}
        pieces.update(_DIGITS + "-")

        # The size is chosen once, for the widest time, so that it does not change with the day.
        setting, _ = choose_setting(self, samples[texts[0]], stage, shrink_fully=True, later=pieces)
        blocks = {text: setting.block(lines) for text, lines in samples.items()}
        widest = max(texts, key=lambda text: blocks[text].width)
        setting, _ = choose_setting(self, samples[widest], stage, shrink_fully=True, later=pieces)
        paint = self.paint(stage)

        @lru_cache(maxsize=2)
        def marquee(text: str) -> Marquee:
            return Marquee(self, setting.block(_lines(text)), paint)

        digit = max(_DIGITS, key=lambda digit: int(setting.typeface.glyph(digit).ink.sum()))
        heaviest = max(
            sorted({re.sub("[0-9]", digit, text) for text in texts}),
            key=lambda text: float(paint.load_by_column(marquee(text).block, "left").sum()),
        )
        hints = dates.hints + marquee(widest).hints
        brightest = marquee(heaviest).brightest()
        return _Clock(self, dates, marquee(widest).cycle_s, marquee, brightest, hints)

    def summary(self) -> str:
        return f"clock in {self.zone}" if self.zone else "clock"

    def _dates(self, stage: Stage) -> Dates:
        try:
            return Dates.of(self.format, self.locale or stage.settings.clock.locale)
        except UserError as error:
            source = "" if self.locale else "clock.locale in the settings: "
            raise UserError(f"{source}{error}") from None


def _lines(text: str) -> list[Line]:
    return lines_of(text, keep_indent=True)  # %k and %e pad with a space


@dataclass(frozen=True)
class _Clock:
    spec: ClockSpec
    dates: Dates
    cycle_s: float | None
    marquee: Callable[[str], Marquee]
    heaviest: Pixels
    hints: tuple[str, ...]

    def picture(self, moment: Moment) -> Pixels:
        text = self._text(moment.unix_s)
        return self.marquee(text if moment.is_clock_set else re.sub(r"\w", "-", text)).picture(
            moment
        )

    def holds_s(self, moment: Moment) -> float:
        now, text = moment.unix_s, self._text(moment.unix_s)
        step_s = self.marquee(text).holds_s(moment)
        quarter = now // _QUARTER_HOUR_S
        changes = [now // 1 + 1, (now // 60 + 1) * 60]
        changes += [(quarter + ahead + 1) * _QUARTER_HOUR_S for ahead in range(_QUARTERS_AHEAD)]
        for change in changes:
            if change - now >= step_s or self._text(change) != text:
                break
        return min(step_s, change - now)

    def brightest(self) -> Pixels:
        return self.heaviest

    def _text(self, unix_s: float) -> str:
        # Whole seconds: datetime would round the last microsecond of a minute up.
        return self.dates.text(local_time(math.floor(unix_s), self.spec.zone))
