"""What can be asked of an AWTRIX, in its own words."""

import zlib
from collections.abc import Callable
from typing import Any

import numpy as np

from ...daemon.display import Display
from ...frames.core.gamma import to_light
from .apps import TRANSITIONS, page_names, rotation, usual_s
from .band import HEIGHT, WIDTH, Band
from .effects import EFFECTS, OVERLAYS, overlay
from .lights import INDICATORS, OVERLAY
from .sent import SOURCE, table_of

VERSION = "0.98"
# A full battery sets off nobody's alarm.
_NO_SENSORS = {"bat": 100} | dict.fromkeys(
    ("bat_raw", "type", "lux", "ldr_raw", "ram", "temp", "hum", "wifi_signal"), 0
)


def uid(display: Display) -> str:
    return f"awtrix_{zlib.crc32(table_of(display).prefix.encode()) >> 8:06x}"


def _bri(display: Display) -> int:
    share = to_light(display.brightness().asked_percent / 100, display.settings.refresh.gamma)
    return round(255 * float(share))


def stats(display: Display) -> dict[str, Any]:
    status = display.status()
    layers = [layer.name for layer in status.layers]
    return _NO_SENSORS | {
        "bri": _bri(display),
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
    """Always 32 x 8, which is what its clients expect."""
    picture = display.picture()
    band = Band(picture.shape[1], picture.shape[0])
    rows = band.top + np.arange(HEIGHT) * band.height // HEIGHT
    rgb = picture[np.ix_(rows, np.arange(WIDTH) * band.width // WIDTH)]
    return [int.from_bytes(pixel.tobytes()) for pixel in rgb.reshape(-1, 3)]


def settings(display: Display) -> dict[str, Any]:
    table, pages, weather = table_of(display), rotation(display), None
    if shown := display.asked.spec_of(OVERLAY):
        weather = next((name for name in OVERLAYS if overlay(name) == shown), None)
    return {
        "MATP": display.brightness().on,
        "BRI": _bri(display),
        "ABRI": display.settings.light_sensor is not None,
        "ATRANS": not (pages and pages.hold),
        "ATIME": round(usual_s(display)),
        "TEFF": {"slide": 1, "fade": 10, "none": 8}[pages.transition if pages else "slide"],
        "TCOL": int(table.color.removeprefix("#"), 16),
        "UPPERCASE": table.uppercase,
        "SSPEED": round(table.scroll_percent),
        "OVERLAY": weather or "clear",
    }


REPORTS: dict[str, Callable[[Display], object]] = {
    "stats": stats,
    "loop": loop,
    "screen": screen,
    "settings": settings,
    "effects": lambda _: [*EFFECTS],
    "transitions": lambda _: [*TRANSITIONS],
}
