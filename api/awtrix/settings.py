"""AWTRIX's settings. Each is remembered and read back, and those that can act here do."""

from typing import Any

from ...daemon.display import Display
from ...frames.asked.asked import Memo
from ...frames.asked.level import BrightnessRequest
from ...frames.core.gamma import to_light, to_seen
from ...frames.kinds.awtrix.effects import OVERLAYS, overlay
from ...frames.kinds.awtrix.sent import Sent, color, words
from ...frames.kinds.awtrix.spec import table_of
from ...frames.kinds.clock import ClockSpec
from ..actions.brightness import set_brightness
from ..parsing import validated
from . import clocks, lights
from .rotation import TRANSITIONS, page_names, rotation, set_rotation, usual_s
from .sender import log_ignored, remember

# These last in AWTRIX's own memory. Here they are keys of the settings file.
_IN_THE_FILE = {"TCOL": "color", "UPPERCASE": "uppercase", "SSPEED": "scroll_percent"}
_USUAL: dict[str, Memo] = {
    "ATRANS": True,
    "ATIME": 7,
    "TEFF": 1,
    "TFORMAT": "%H:%M",
    "DFORMAT": "%d.%m.%y",
    "ABRI": False,
    "TIM": False,
    "DAT": False,
    "TIME_COL": 0,
    "DATE_COL": 0,
}
# These have no effect here.
_ONLY_KEPT: dict[str, Memo] = {
    **dict.fromkeys(("HUM", "TEMP", "BAT", "WD", "SOUND", "BLOCKN"), False),
    **dict.fromkeys(("HUM_COL", "TEMP_COL", "BAT_COL", "CTCOL", "TMODE", "MAT", "VOL"), 0),
    "CHCOL": 0xFF0000,
    "CBCOL": 0xFFFFFF,
    "WDCA": 0xFFFFFF,
    "WDCI": 0x666666,
    "TSPEED": 500,
    "SOM": True,
    "CEL": True,
    "CCORRECTION": "#000000",
    "CTEMP": "#000000",
}
_BEFORE_NIGHT = "percent before ABRI was off"
_READABLE_PERCENT = 20


def bri(display: Display) -> int:
    """Return the brightness as a share of the light. Our percent is as the eye sees it."""
    share = to_light(display.brightness().asked_percent / 100, display.settings.refresh.gamma)
    return round(255 * float(share))


def read(display: Display) -> dict[str, Any]:
    table = table_of(display.canvas)
    usual = _USUAL | _ONLY_KEPT | {"ABRI": display.settings.light_sensor is not None}
    kept = {key: display.asked.memos.get(key, value) for key, value in usual.items()}
    shown = display.asked.spec_of(lights.OVERLAY)
    weather = (name for name in OVERLAYS if overlay(Sent({"": name}), "") == shown)
    names = page_names(display)
    if pages := rotation(display):
        kept["ATRANS"] = not pages.hold
        if [*TRANSITIONS.values()][int(kept["TEFF"]) % len(TRANSITIONS)] != pages.transition:
            kept["TEFF"] = {"slide": 1, "fade": 10, "none": 8}[pages.transition]
    return kept | {
        "MATP": display.brightness().on,
        "BRI": bri(display),
        "GAMMA": 1.9,
        "ATIME": round(usual_s(display)),
        "TIM": "Time" in names,
        "DAT": "Date" in names,
        "TCOL": int(table.color.removeprefix("#"), 16),
        "UPPERCASE": table.uppercase,
        "SSPEED": round(table.scroll_percent),
        "OVERLAY": next(weather, "clear"),
    }


def change(display: Display, sent: Sent) -> None:
    memos = {
        key: _typed(sent, key, usual) for key, usual in (_USUAL | _ONLY_KEPT).items() if key in sent
    }
    for name in clocks.BUILT_IN:
        validated(ClockSpec, clocks.clock_of(display, name, memos))
    _set_brightness(display, sent)
    remember(display, memos)
    if "OVERLAY" in sent:
        lights.set_overlay(display, sent)
    clocks.follow_settings(display, sent)
    set_rotation(display, sent)
    for key in sorted(memos.keys() & _ONLY_KEPT.keys()):
        log_ignored(f"the key {key!r}")
    for key, ours in _IN_THE_FILE.items():
        if sent.get(key) is not None:
            log_ignored(f"{key}; set awtrix.{ours} in the settings file instead")


def _typed(sent: Sent, key: str, usual: Memo) -> Memo:
    """Read a setting as the type that AWTRIX gives it back in."""
    if isinstance(usual, bool):
        return sent.flag(key)
    if isinstance(usual, str):
        return (
            color(sent.get(key)) if usual.startswith("#") else words(sent.get(key))[:100]
        ) or usual
    if ("COL" in key or key.startswith("WDC")) and (shade := color(sent.get(key))):
        return int(shade[1:], 16)
    return int(sent.number(key, usual, 0, 0xFFFFFF))


def _set_brightness(display: Display, sent: Sent) -> None:
    """Automations dim with ABRI off and a low BRI at night, and only set ABRI in the morning."""
    memos = display.asked.memos
    now = display.brightness()
    percent = None
    if (share := sent.number("BRI", -1, -1, 255)) >= 0:
        percent = min(100 * float(to_seen(share / 255, display.settings.refresh.gamma)), 100)
    was_automatic = memos.get("ABRI", True)
    if was_automatic and not sent.flag("ABRI", True):
        remember(display, {_BEFORE_NIGHT: round(now.asked_percent)})
    elif (
        percent is None
        and sent.flag("ABRI")
        and not (was_automatic and now.asked_percent >= _READABLE_PERCENT)
    ):
        before = int(memos.get(_BEFORE_NIGHT, 100))
        percent = before if before >= _READABLE_PERCENT else 100
    if percent is not None or "MATP" in sent:
        set_brightness(display, BrightnessRequest(percent=percent, on=sent.flag("MATP", now.on)))
