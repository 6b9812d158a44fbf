"""The time or the date, as text."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import lru_cache
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field

from ..core.content import Content, Moment, Pixels, Stage
from ..core.zone import ZoneName, local_time
from ..type.characters import encodable, lines_of
from ..type.marquee import Marquee
from ..type.text_style import TextStyle, choose_setting

_CODE = re.compile(r"%[-_0^]?.?", re.DOTALL)
_KNOWN_CODE = re.compile(r"%[-_0^]?[aAbBcCdDeFgGhHIjklmMnpPrRStTuUVwWxXyYzZ]|%%")
# Every zone's offset is a whole number of these, and changes only on one.
_QUARTER_HOUR_S = 900
_QUARTERS_AHEAD = 26 * 4
# Every month with every day of the week, morning and evening, all with two-digit numbers.
_SAMPLE_TIMES = [
    datetime(2028, month, day, 10 + day % 2 * 12, 28, 28)
    for month in range(1, 13)
    for day in range(20, 27)
]


def _known_codes(pattern: str) -> str:
    for code in _CODE.findall(pattern):
        if not _KNOWN_CODE.fullmatch(code):
            raise ValueError(
                f"has {code!r}, which is not a code for the time. "
                "Use codes such as %H, %M, %S, %a, %d and %b, or %% for a per cent sign"
            )
    return pattern


def _formatted(pattern: str, when: datetime) -> str:
    # Code by code, because the C library may mangle the text between them.
    return _CODE.sub(lambda code: when.strftime(code[0]), pattern)


class ClockSpec(TextStyle):
    """The time or the date."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"format": "%H:%M", "zone": "Europe/Berlin"}]}
    )

    kind: Literal["clock"] = "clock"
    """Tells a clock from other content."""
    format: Annotated[
        str,
        Field(min_length=1, max_length=200),
        BeforeValidator(encodable),
        AfterValidator(_known_codes),
    ] = "%H:%M"
    """What to show, in strftime's codes. %n starts a new line."""
    zone: ZoneName | None = None
    """An IANA time zone. By default, the system's."""

    def build(self, stage: Stage) -> Content:
        # The size is chosen once, for the widest time, so that it does not change with the day.
        zone = local_time(_SAMPLE_TIMES[0].replace(tzinfo=UTC).timestamp(), self.zone).tzinfo
        samples = sorted({_formatted(self.format, t.replace(tzinfo=zone)) for t in _SAMPLE_TIMES})
        setting, _ = choose_setting(self, lines_of(samples[0]), stage, shrink_fully=True)
        widest = max(samples, key=lambda text: setting.block(lines_of(text)).width)
        setting, _ = choose_setting(self, lines_of(widest), stage, shrink_fully=True)

        @lru_cache(maxsize=2)
        def marquee(text: str) -> Marquee:
            return Marquee(self, setting.block(lines_of(text)), stage)

        digit = max("0123456789", key=lambda digit: int(setting.typeface.glyph(digit).sum()))
        heaviest = max(
            sorted({re.sub("[0-9]", digit, text) for text in samples}),
            key=lambda text: int(setting.block(lines_of(text)).ink_by_column("left").sum()),
        )
        return _Clock(self, marquee(widest).cycle_s, marquee, marquee(heaviest).brightest())

    def summary(self) -> str:
        return f"clock in {self.zone}" if self.zone else "clock"


@dataclass(frozen=True)
class _Clock:
    spec: ClockSpec
    cycle_s: float | None
    marquee: Callable[[str], Marquee]
    heaviest: Pixels

    def picture(self, moment: Moment) -> Pixels:
        return self.marquee(self._text(moment.unix_s)).picture(moment)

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
        return _formatted(self.spec.format, local_time(math.floor(unix_s), self.spec.zone))
