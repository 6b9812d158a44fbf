"""AWTRIX's effects and overlays, each as the nearest of ours."""

from ..effect import PALETTES, EffectSpec
from .sent import Sent, words

EFFECTS = {
    "Fade": "rainbow",
    "MovingLine": "ripple",
    "BrickBreaker": "life",
    "PingPong": "life",
    "Radar": "ripple",
    "Checkerboard": "life",
    "Fireworks": "fireworks",
    "PlasmaCloud": "plasma",
    "Ripple": "ripple",
    "Snake": "life",
    "Pacifica": "plasma",
    "TheaterChase": "rainbow",
    "Plasma": "plasma",
    "Matrix": "matrix",
    "SwirlIn": "ripple",
    "SwirlOut": "ripple",
    "LookingEyes": "stars",
    "TwinklingStars": "stars",
    "ColorWaves": "rainbow",
}
_OWN_PALETTES = {"Pacifica": "ocean", "PlasmaCloud": "cloud", "Radar": "forest"}
OVERLAYS = {
    "snow": {"name": "snow"},
    "rain": {"name": "rain"},
    "drizzle": {"name": "rain", "speed": 0.5, "brightness": 60},
    "storm": {"name": "rain", "speed": 2},
    "thunder": {"name": "storm"},
    "frost": {"name": "frost"},
}
_USUAL_SPEED = 3


def effect(app: Sent, is_behind_text: bool) -> EffectSpec | None:
    asked = words(app.get("effect"))
    options = app.get("effectSettings")
    name = next((name for name in EFFECTS if name.lower() == asked.lower()), None)
    if not name:
        if asked:
            app.ignore(f"the effect {asked[:40]!r}")
        return None
    settings = Sent(options if isinstance(options, dict) else None)
    palette = words(settings.get("palette")).lower()
    if palette and palette not in PALETTES:
        app.ignore(f"the palette {palette[:40]!r}")
    values = {
        "name": EFFECTS[name],
        "speed": settings.number("speed", _USUAL_SPEED, 0.3, 30) / _USUAL_SPEED,
        "palette": palette if palette in PALETTES else _OWN_PALETTES.get(name),
    }
    if is_behind_text:
        values["brightness"] = EffectSpec.behind_text(EFFECTS[name]).brightness
    for unread in settings.unread():
        app.ignore(unread)
    return EffectSpec.model_validate(values)


def overlay(sent: Sent, key: str) -> EffectSpec | None:
    name = words(sent.get(key)).lower()
    if name not in ("", "clear", *OVERLAYS):
        sent.ignore(f"the overlay {name[:40]!r}")
    return EffectSpec.model_validate(OVERLAYS[name]) if name in OVERLAYS else None
