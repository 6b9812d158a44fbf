"""What each of AWTRIX's commands does, over HTTP and MQTT alike."""

from collections.abc import Callable
from functools import partial

from ...daemon.display import Display
from ...frames.core.gamma import to_seen
from ...frames.scene.level import BrightnessRequest
from ...frames.scene.notice_spec import NoticeSpec
from ...frames.scene.pieces import stage_in
from ..actions.brightness import set_brightness
from ..actions.notices import dismiss, notify
from ..actions.pages import next_page
from ..parsing import validated, within_memory
from . import apps, lights
from .look import look
from .sent import SOURCE, Sent, ignored, parsed, table_of

# These last in AWTRIX's own memory. Here they are keys of the settings file.
_IN_THE_FILE = {"TCOL": "color", "UPPERCASE": "uppercase", "SSPEED": "scroll_percent"}


def _notify(display: Display, sent: Sent) -> None:
    shown = look(sent, table_of(display), stage_in(None, display.canvas))
    asked_s = sent.number("duration", 0, 0, apps.LONGEST_S)
    values = {
        "content": shown.spec,
        "duration": shown.repeat_s or asked_s or max(apps.usual_s(display), shown.scroll_s or 0),
        "hold": sent.flag("hold"),
        "wake": sent.flag("wakeup"),
        "replace": False if sent.flag("stack", True) else "current",
    }
    notify(display, validated(NoticeSpec, values), SOURCE)


def _power(display: Display, sent: Sent, key: str = "power") -> None:
    if key in sent:
        set_brightness(display, BrightnessRequest(on=sent.flag(key)))


def _settings(display: Display, sent: Sent) -> None:
    if (bri := sent.number("BRI", -1, -1, 255)) >= 0:
        # It is a share of the light, where our percent is as the eye sees it.
        percent = min(100 * float(to_seen(bri / 255, display.settings.refresh.gamma)), 100)
        set_brightness(display, BrightnessRequest(percent=percent, on=display.brightness().on))
    _power(display, sent, "MATP")
    if "OVERLAY" in sent:
        lights.set_overlay(display, sent.get("OVERLAY"))
    apps.set_built_in(display, sent)
    apps.set_rotation(display, sent)
    for key, ours in _IN_THE_FILE.items():
        if sent.get(key) is not None:
            ignored(f"{key}; set awtrix.{ours} in the settings file instead")


_WITH_AN_OBJECT: dict[str, Callable[[Display, Sent], None]] = {
    "notify": _notify,
    "switch": apps.switch,
    "power": _power,
    "settings": _settings,
    "moodlight": lights.set_moodlight,
    **{name: partial(lights.set_indicator, name) for name in lights.INDICATORS},
}
_WITH_NOTHING: dict[str, Callable[[Display], None]] = {
    "notify/dismiss": dismiss,
    "nextapp": partial(next_page, step=1),
    "previousapp": partial(next_page, step=-1),
}
_IDLE = ("sound", "rtttl", "r2d2", "sleep", "reboot", "doupdate", "erase", "resetSettings", "apps")
COMMANDS = (*_WITH_AN_OBJECT, "custom", "reorder", *_WITH_NOTHING, *_IDLE)


def carry_out(display: Display, command: str, app: str, body: bytes) -> None:
    """It may decode, so it is slow. `app` is the name that goes with `custom`."""
    within_memory(body, lambda: _carry_out(display, command, app, body))


def _carry_out(display: Display, command: str, app: str, body: bytes) -> None:
    if command == "custom":
        apps.custom(display, app, parsed(body))
    elif command == "reorder":
        apps.reorder(display, parsed(body))
    elif command in _WITH_AN_OBJECT:
        _WITH_AN_OBJECT[command](display, sent := Sent(parsed(body)))
        sent.log_unread()
    elif command in _WITH_NOTHING:
        _WITH_NOTHING[command](display)
    else:
        ignored(f"the command {command}")
