"""Brightness, on and off, and the schedule."""

from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from ...config.model import AnyCase, Model, Number
from ...daemon.display import Display
from ...daemon.status.brightness import Brightness
from ...frames.asked.asked import Asked
from ...frames.asked.deadline import Now
from ...frames.asked.level import MAX_FADE_S, BrightnessRequest
from ...frames.asked.schedule import Percent, Schedule
from ...frames.scene.sign import Sign
from ..parsing import validated
from .etags import ALWAYS, Condition

_STEPS_PERCENT = (100, 70, 40, 15)


class LightRequest(Model):
    """What Home Assistant sends for a light with the JSON schema."""

    state: Annotated[Literal["on", "off"], AnyCase]
    brightness: Percent | None = None
    transition: Number = Field(0, ge=0, le=MAX_FADE_S)


def set_brightness(display: Display, request: BrightnessRequest) -> Brightness:
    def dim(sign: Sign, now: Now) -> Asked:
        return replace(sign.asked, level=sign.asked.level.changed_by(request), fade_s=request.fade)

    return Brightness.of(display.change("brightness", dim).painted)


def set_light(display: Display, request: LightRequest) -> None:
    is_on = request.state == "on"
    percent = request.brightness
    # At 0 % it is reported as off, so switching on has to give light.
    if is_on and percent is None and not display.brightness().asked_percent:
        percent = 100
    values = {"on": is_on, "percent": percent, "fade": request.transition}
    set_brightness(display, validated(BrightnessRequest, values))


def toggle(display: Display) -> None:
    set_brightness(display, BrightnessRequest(on=not display.asked.level.on))


def step_brightness(display: Display) -> None:
    """Go to the next lower of a few levels, and from the lowest to the highest."""
    now = display.brightness()
    if not now.on:
        toggle(display)
        return
    # From what is lit and not from what was asked, so that a press shows under a limit too.
    lower = (step for step in _STEPS_PERCENT if step < now.percent - 1)
    set_brightness(display, BrightnessRequest(percent=next(lower, _STEPS_PERCENT[0])))


def set_schedule(display: Display, schedule: Schedule, condition: Condition = ALWAYS) -> None:
    def put(sign: Sign, now: Now) -> Asked:
        condition.check("schedule", sign.asked.schedule)
        for period in schedule.periods:
            if period.preset:
                sign.asked.preset_named(period.preset)
        return replace(sign.asked, schedule=schedule)

    display.change("schedule", put)
    display.timetable.follow(retries=True)
