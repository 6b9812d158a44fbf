"""The brightness that was asked for, as a duty: the share of all time that a white LED is lit."""

import math
from dataclasses import dataclass

from ...frames.asked.deadline import Now
from ...frames.asked.level import FULL, Level
from ...frames.asked.schedule import NO_SCHEDULE
from ...frames.core.gamma import Gamma, to_light, to_seen

_FADE_STEP_S = 0.02
_MOST_FADE_STEPS = 5000
# What a notice wakes a panel to whose own brightness is 0.
_WAKE_PERCENT = 50


@dataclass(frozen=True)
class Scale:
    """Converts between duty, percent and milliamps on one board."""

    full_duty: float
    white_ma: float
    gamma: Gamma

    def duty(self, percent: float) -> float:
        return self.full_duty * float(to_light(percent / 100, self.gamma))

    def percent(self, duty: float) -> float:
        return min(100.0, 100 * float(to_seen(duty / self.full_duty, self.gamma)))


class Dimmer:
    def __init__(self, scale: Scale) -> None:
        self.scale = scale
        self.level = FULL
        self.schedule = NO_SCHEDULE
        self.ceilings_percent: dict[str, float] = {}
        self.asked_duty = scale.full_duty
        self.is_woken = False  # by a notice
        self._fade_from_percent = 0.0
        self._fade_start_s = 0.0
        self._fade_end_s = -math.inf

    def set(self, level: Level) -> None:
        self.level = level
        if level.percent is not None:
            self.asked_duty = self.scale.duty(level.percent)
        else:
            self.asked_duty = (level.milliamps or 0) / self.scale.white_ma

    def fade(self, from_duty: float, seconds: float, now: Now) -> None:
        self._fade_from_percent = self.scale.percent(from_duty)
        self._fade_start_s = now.monotonic_s
        self._fade_end_s = now.monotonic_s + seconds

    def is_fading(self, now: Now) -> bool:
        return now.monotonic_s < self._fade_end_s

    def ceilings(self, now: Now) -> dict[str, float]:
        """The highest duty, by the name of what sets it."""
        percents = {
            name: at for name, at in self.ceilings_percent.items() if at or not self.is_woken
        }
        percents["schedule"] = self.schedule.ceiling_percent(now.unix_s, not self.is_woken)
        dimming = {name: self.scale.duty(value) for name, value in percents.items() if value < 100}
        return {"r_iref_ohms": self.scale.full_duty} | dimming

    def duty(self, ceilings: dict[str, float], now: Now) -> float:
        """What to light the panel at now, which may be part of the way through a fade."""
        wanted = self.asked_duty if self.level.on else 0.0
        if self.is_woken:
            wanted = self.asked_duty or self.scale.duty(_WAKE_PERCENT)
        target = min(wanted, *ceilings.values())
        if not self.is_fading(now):
            return target
        share = (now.monotonic_s - self._fade_start_s) / (self._fade_end_s - self._fade_start_s)
        percent = (1 - share) * self._fade_from_percent + share * self.scale.percent(target)
        return self.scale.duty(percent)

    def why_dark(self, ceiling_name: str, ceiling: float, now: Now) -> str | None:
        """A sentence with the cause and the fix, given the lowest ceiling."""
        if not self.is_woken:
            if not self.level.on:
                return "The panel is off. `tlcmatrix on` switches it on."
            if not self.asked_duty:
                return "The brightness is 0. `tlcmatrix brightness 40%` raises it."
            if dark := [each for each in self.schedule.periods_at(now.unix_s) if not each.percent]:
                return (
                    f"The schedule keeps the panel dark from {dark[0].start} to {dark[0].end}. A "
                    "notice with `wake` lights it."
                )
        if ceiling_name != "schedule" and self.scale.percent(ceiling) < 1:
            return f"{ceiling_name} holds the brightness under 1 %. Check it in the settings."
        return None

    def holds_s(self, now: Now) -> float:
        if self.is_fading(now):
            step_s = max(_FADE_STEP_S, (self._fade_end_s - self._fade_start_s) / _MOST_FADE_STEPS)
            return min(step_s, self._fade_end_s - now.monotonic_s)
        return 60 - now.unix_s % 60 if self.schedule.periods else math.inf
