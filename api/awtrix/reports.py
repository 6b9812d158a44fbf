"""What can be asked of an AWTRIX, in its own words."""

import zlib
from collections.abc import Callable
from typing import Any

import numpy as np

from ...daemon.display import Display
from ...frames.kinds.awtrix.band import HEIGHT, WIDTH, Band
from ...frames.kinds.awtrix.effects import EFFECTS
from ...frames.kinds.awtrix.sent import words
from ...frames.kinds.awtrix.spec import INDICATORS, AwtrixSpec, table_of
from . import settings
from .rotation import TRANSITIONS, page_names, pages_of
from .sender import SOURCE

VERSION = "0.98"
# A full battery sets off nobody's alarm.
_NO_SENSORS = {"bat": 100} | dict.fromkeys(
    ("bat_raw", "type", "lux", "ldr_raw", "ram", "temp", "hum", "wifi_signal"), 0
)


def uid(display: Display) -> str:
    return f"awtrix_{zlib.crc32(table_of(display.canvas).prefix.encode()) >> 8:06x}"


def stats(display: Display) -> dict[str, Any]:
    status = display.status()
    layers = [layer.name for layer in status.layers]
    return _NO_SENSORS | {
        "bri": settings.bri(display),
        "uptime": int(status.uptime_s),
        "messages": display.frames_by_source[SOURCE],
        "version": VERSION,
        **{name: name in layers for name in INDICATORS},
        "app": status.page or "",
        "uid": uid(display),
        "matrix": status.brightness.on,
        "ip_address": display.settings.http.host,
    }


def loop(display: Display) -> dict[str, int]:
    return {name: place for place, name in enumerate(page_names(display))}


def screen(display: Display) -> list[int]:
    """Return the picture as packed colours. It is always 32 x 8, as AWTRIX's clients expect."""
    picture = display.picture()
    band = Band(picture.shape[1], picture.shape[0])
    rows = band.top + np.arange(HEIGHT) * band.height // HEIGHT
    rgb = picture[np.ix_(rows, np.arange(WIDTH) * band.width // WIDTH)]
    return [int.from_bytes(pixel.tobytes()) for pixel in rgb.reshape(-1, 3)]


def apps(display: Display) -> list[dict[str, str]]:
    contents = {page.name: page.spec.content for page in pages_of(display)}

    def described(name: str) -> dict[str, str]:
        content = contents.get(name)
        icon = words(content.sent.get("icon")) if isinstance(content, AwtrixSpec) else ""
        return {"name": name} | ({"icon": icon} if icon else {})

    return [described(name) for name in page_names(display)]


REPORTS: dict[str, Callable[[Display], object]] = {
    "stats": stats,
    "loop": loop,
    "screen": screen,
    "apps": apps,
    "settings": settings.read,
    "effects": lambda _: [*EFFECTS],
    "transitions": lambda _: [*TRANSITIONS],
}
