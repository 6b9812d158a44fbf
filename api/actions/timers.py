"""Pausing, starting and resetting a timer."""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import ConfigDict

from ...config.errors import NotFound
from ...config.model import AnyCase, Model
from ...daemon.display import Display
from ...daemon.status.live import TimerStatus
from ...frames.asked.asked import Asked
from ...frames.asked.deadline import Now
from ...frames.asked.runs import TimerAction
from ...frames.scene.sign import Sign


class TimerRequest(Model):
    """A plain body is an action."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"action": "pause"}]})

    action: Annotated[TimerAction, AnyCase]
    """`reset` leaves it running or paused. `start` is `resume`, but restarts one that is done."""

    @classmethod
    def from_plain(cls, text: str) -> dict[str, Any]:
        return {"action": text}


def list_timers(display: Display) -> list[TimerStatus]:
    return TimerStatus.all_of(display.asked, display.clock())


def control_timer(display: Display, name: str, request: TimerRequest) -> TimerStatus:
    def control(sign: Sign, now: Now) -> Asked:
        timers = sign.asked.timers
        names = [each.name for each in TimerStatus.all_of(sign.asked, now)]
        if name not in names:
            there = ", ".join(names) or "none; give one a name"
            raise NotFound(f"There is no timer {name[:40]!r}. The timers are: {there}.")
        return replace(sign.asked, timers={**timers, name: timers[name].after(request.action, now)})

    view = display.change(f"timer {name}", control)
    (status,) = (
        each for each in TimerStatus.all_of(view.sign.asked, view.now) if each.name == name
    )
    return status
