"""A timer that counts down or up. How it has run is kept beside it, in what was asked."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Literal, Self

from pydantic import ConfigDict, Field, model_validator

from ...config.durations import Seconds
from ..core.content import Content, Moment, Pixels, Stage
from ..core.fields import Name
from ..core.readings import Run
from ..core.timeline import EARLY_S
from ..core.weight import weight_of
from ..layout.spans import Words
from ..layout.text_style import TextStyle
from ..layout.ticking import Ticking
from ..times.instants import ComingTime, PastTime, unix_s_of
from .icon import IconStyle
from .text import TextSpec

_NOT_BEGUN = Run(0.0, paused_unix_s=0.0)


class TimerSpec(IconStyle):
    """A time that counts down or up. With no `duration`, `until` or `since`, it is a stopwatch."""

    model_config = ConfigDict(
        coerce_numbers_to_str=True,
        json_schema_extra={"examples": [{"kind": "timer", "duration": 300, "done": "Tea"}]},
    )

    kind: Literal["timer"] = "timer"
    """Tells a timer from other content."""
    duration: Seconds | None = None
    """Count down from so many seconds."""
    until: ComingTime | None = None
    """Count down to this time."""
    since: PastTime | None = None
    """Count up from this time."""
    done: Words | None = Field(None, min_length=1)
    """The text at zero."""
    name: Name | None = None
    """A name by which it can be paused, started and reset."""
    paused: bool = False
    """Wait to be started."""
    blink_colon: bool = False
    """Hide its colons for the second half of each second."""

    @model_validator(mode="after")
    def _has_one_goal(self) -> Self:
        if sum(each is not None for each in self.goal) > 1:
            raise ValueError("Give only one of duration, until and since")
        if self.paused and not self.name:
            raise ValueError("A paused timer needs a name, by which it can be started")
        return self

    @property
    def goal(self) -> tuple[float | None, str | None, str | None]:
        return self.duration, self.until, self.since

    @property
    def key(self) -> str:
        """What its run is kept under. No name can be mistaken for an unnamed timer's."""
        return (
            self.name or f"#{weight_of(self.model_copy(update={'icon': None})).digest.hex()[:16]}"
        )

    @property
    def counts_down(self) -> bool:
        return bool(self.duration or self.until)

    @property
    def is_relative(self) -> bool:
        """Whether it counts from its own start, whatever the time of day is."""
        return not (self.until or self.since)

    def seconds(self, run: Run, unix_s: float) -> float:
        """Return the time that is left, or that has gone by. It may be below 0."""
        instant = self.until or self.since
        zero_s = unix_s_of(instant) if instant else run.started_unix_s + (self.duration or 0)
        gone_s = run.own_time_s(unix_s) - zero_s
        return -gone_s if self.counts_down else gone_s

    def is_done(self, run: Run, unix_s: float) -> bool:
        return self.counts_down and self.seconds(run, unix_s) <= EARLY_S

    def build_text(self, stage: Stage) -> Content:
        count = _Count(self, stage.timer(self.key) or _NOT_BEGUN)

        @cache
        def ticking(shape: str) -> Ticking:
            return Ticking.of(self, count, [shape], stage, self.blink_colon and count.is_running)

        done = None
        if self.done:
            style = {name: getattr(self, name) for name in TextStyle.model_fields}
            done = TextSpec(**style, text=self.done).build_text(stage)
        return _Timer(self, count, ticking, ticking(count.shape(count.run.started_unix_s)), done)

    def summary(self) -> str:
        return f"timer {self.name}" if self.name and self.name != "timer" else "timer"


@dataclass(frozen=True)
class _Count:
    spec: TimerSpec
    run: Run

    @property
    def is_running(self) -> bool:
        return self.run.paused_unix_s is None

    def text(self, unix_s: float) -> str:
        exact_s = self.spec.seconds(self.run, unix_s)
        whole_s = math.ceil(exact_s - EARLY_S) if self.spec.counts_down else int(exact_s + EARLY_S)
        minutes, seconds = divmod(max(0, whole_s), 60)
        hours, minutes = divmod(minutes, 60)
        days, hours = divmod(hours, 24)
        if days:
            return f"{days}d {hours}h" if days < 100 else f"{days}d"
        return f"{hours}:{minutes:02}:{seconds:02}" if hours else f"{minutes}:{seconds:02}"

    def shape(self, unix_s: float) -> str:
        """Return a text that is as wide as any with as many digits."""
        return re.sub("[0-9]", "8", self.text(unix_s))

    def holds_s(self, unix_s: float, at_most_s: float) -> float:
        if not self.is_running or self.spec.is_done(self.run, unix_s):
            return math.inf
        exact_s = self.spec.seconds(self.run, unix_s)
        return ((exact_s if self.spec.counts_down else -exact_s) - EARLY_S) % 1 + EARLY_S


@dataclass(frozen=True)
class _Timer:
    spec: TimerSpec
    count: _Count
    ticking: Callable[[str], Ticking]  # at the size that suits a shape
    first: Ticking
    done: Content | None

    @property
    def cycle_s(self) -> float | None:
        return self.first.cycle_s

    @property
    def hints(self) -> tuple[str, ...]:
        return self.first.hints

    def picture(self, moment: Moment) -> Pixels:
        is_known = moment.is_clock_set or self.spec.is_relative
        return self._now(moment).picture(moment._replace(is_clock_set=is_known))

    def holds_s(self, moment: Moment) -> float:
        return self._now(moment).holds_s(moment)

    def brightest(self) -> Pixels:
        return self.first.brightest()

    def _now(self, moment: Moment) -> Content:
        if self.done and self.spec.is_done(self.count.run, moment.unix_s):
            return self.done
        return self.ticking(self.count.shape(moment.unix_s))
