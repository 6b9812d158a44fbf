"""A text that changes with the time and keeps one size, as a clock's and a timer's do."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol

from ..core.content import Moment, Pixels, Stage
from ..core.timeline import blink_holds_s, is_blinked_off
from .lines import Line, lines_of
from .marquee import Marquee
from .sizing import Setting, choose_setting
from .spans import Span
from .text_style import TextStyle

_DIGITS = "0123456789"
_TRANSPARENT = "#0000"


class TimeText(Protocol):
    def text(self, unix_s: float) -> str:
        """What to show at this time."""

    def holds_s(self, unix_s: float, at_most_s: float) -> float:
        """How long that text stays. It need not look further ahead than `at_most_s`."""


@dataclass(frozen=True)
class Ticking:
    spec: TextStyle
    source: TimeText
    colon_blink_s: float | None
    marquee: Callable[[str, bool], Marquee]  # for a text, and whether its colons are hidden
    cycle_s: float | None
    reentry_s: float
    heaviest: Pixels
    hints: tuple[str, ...]

    @classmethod
    def of(
        cls,
        style: TextStyle,
        source: TimeText,
        samples: Iterable[str],
        stage: Stage,
        blink_colon: bool = False,
        hints: tuple[str, ...] = (),
    ) -> "Ticking":
        """The size is chosen once, for the widest of the `samples` of what `source` can give."""
        texts = sorted(set(samples))
        setting, widest = _setting_for_all(style, texts, stage)
        paint = style.paint(stage)

        @lru_cache(maxsize=2)
        def marquee(text: str, hide_colons: bool = False) -> Marquee:
            if not hide_colons:
                return Marquee(style, setting.block(_lines(text)), paint)
            if stage.settings.digits:
                # There, a colon is the point of the digit before it.
                return marquee(text.replace(":", ""))
            # A transparent colon keeps its width, so that the digits do not move.
            parts = re.split("(:)", text)
            colors = [_TRANSPARENT if part == ":" else None for part in parts]
            lines = lines_of([Span.model_construct(text=part) for part in parts], keep_indent=True)
            return Marquee(style, setting.block(lines), style.paint(stage, colors))

        digit = max(_DIGITS, key=lambda digit: int(setting.typeface.glyph(digit).ink.sum()))
        heaviest = max(
            sorted({re.sub("[0-9]", digit, text) for text in texts}),
            key=lambda text: float(paint.load_by_column(marquee(text).block, "left").sum()),
        )
        longest = marquee(widest)
        return cls(
            spec=style,
            source=source,
            colon_blink_s=1.0 if blink_colon else None,
            marquee=marquee,
            cycle_s=longest.cycle_s,
            reentry_s=longest.reentry_s,
            heaviest=marquee(heaviest).brightest(),
            hints=hints + longest.hints,
        )

    def picture(self, moment: Moment) -> Pixels:
        return self._marquee_at(moment).picture(moment)

    def holds_s(self, moment: Moment) -> float:
        colon_s = blink_holds_s(self.colon_blink_s, moment.unix_s)
        step_s = min(colon_s, self._marquee_at(moment).holds_s(moment))
        return min(step_s, self.source.holds_s(moment.unix_s, step_s))

    def brightest(self) -> Pixels:
        return self.heaviest

    def _marquee_at(self, moment: Moment) -> Marquee:
        hide_colons = is_blinked_off(self.colon_blink_s, moment.unix_s)
        text = self.source.text(moment.unix_s)
        return self.marquee(text if moment.is_clock_set else re.sub(r"\w", "-", text), hide_colons)


def _setting_for_all(style: TextStyle, texts: list[str], stage: Stage) -> tuple[Setting, str]:
    """The setting that suits the widest of the texts, and that text."""
    samples = {text: _lines(text) for text in texts}
    pieces = {piece for lines in samples.values() for line in lines for piece in line.pieces}
    pieces.update(_DIGITS + "-")
    trial, _ = choose_setting(style, samples[texts[0]], stage, shrink_fully=True, later=pieces)
    widest = max(texts, key=lambda text: trial.block(samples[text]).width)
    setting, _ = choose_setting(style, samples[widest], stage, shrink_fully=True, later=pieces)
    return setting, widest


def _lines(text: str) -> list[Line]:
    return lines_of(text, keep_indent=True)  # %k and %e pad with a space
