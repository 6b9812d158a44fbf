"""What each of AWTRIX's commands does, over HTTP and MQTT alike."""

from collections.abc import Callable
from functools import partial

from ...daemon.display import Display
from ...daemon.problems import log_once
from ...frames.asked.level import BrightnessRequest
from ...frames.asked.notice_spec import NoticeSpec
from ...frames.kinds.awtrix.sent import Sent
from ...frames.kinds.awtrix.spec import INDICATORS
from ...frames.scene.pieces import stage_in
from ..actions.brightness import set_brightness
from ..actions.notices import dismiss, notify
from ..actions.pages import next_page
from ..parsing import validated, within_memory
from . import apps, lights, settings
from .bodies import parsed
from .rotation import LONGEST_S, usual_s
from .sender import SOURCE, log_ignored

_NOTICE_KEYS = ("duration", "hold", "wakeup", "stack")


def _notify(display: Display, sent: Sent) -> None:
    spec = apps.spec_of(sent.whole(), _NOTICE_KEYS)
    shown = spec.look(stage_in(None, display.canvas))
    asked_s = sent.number("duration", 0, 0, LONGEST_S)
    values = {
        "content": spec,
        "duration": shown.repeat_s or asked_s or max(usual_s(display), shown.scroll_s or 0),
        "hold": sent.flag("hold"),
        "wake": sent.flag("wakeup"),
        "replace": False if sent.flag("stack", True) else "current",
    }
    notify(display, validated(NoticeSpec, values), SOURCE)


def _power(display: Display, sent: Sent) -> None:
    if "power" in sent:
        set_brightness(display, BrightnessRequest(on=sent.flag("power")))


_WITH_AN_OBJECT: dict[str, Callable[[Display, Sent], None]] = {
    "notify": _notify,
    "switch": apps.switch,
    "power": _power,
    "settings": settings.change,
    "moodlight": lights.set_moodlight,
    **{name: partial(lights.set_indicator, name) for name in INDICATORS},
}
_WITH_NOTHING: dict[str, Callable[[Display], None]] = {
    "notify/dismiss": dismiss,
    "nextapp": partial(next_page, step=1),
    "previousapp": partial(next_page, step=-1),
}
_IDLE = ("sound", "rtttl", "r2d2", "sleep", "reboot", "doupdate", "erase", "resetSettings", "apps")
COMMANDS = (*_WITH_AN_OBJECT, "custom", "reorder", *_WITH_NOTHING, *_IDLE)


def carry_out(display: Display, command: str, app: str, body: bytes) -> None:
    """Carry out one of AWTRIX's commands.

    It may decode, so it is slow. `app` is the name that goes with `custom`.
    """
    within_memory(body, lambda: _carry_out(display, command, app, body))


def _carry_out(display: Display, command: str, app: str, body: bytes) -> None:
    if command == "custom":
        apps.custom(display, app, parsed(body))
    elif command == "reorder":
        apps.reorder(display, parsed(body))
    elif command in _WITH_AN_OBJECT:
        _WITH_AN_OBJECT[command](display, sent := Sent(parsed(body)))
        for hint in sent.hints():
            log_once(hint)
    elif command in _WITH_NOTHING:
        _WITH_NOTHING[command](display)
    else:
        log_ignored(f"the command {command}")
