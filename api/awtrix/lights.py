"""The indicators, the mood light and the weather over everything, each as a layer."""

from contextlib import suppress

import numpy as np

from ...config.errors import NotFound
from ...daemon.display import Display
from ...frames.core.content import Spec
from ...frames.core.gamma import to_seen
from ...frames.kinds.drawing import DrawingSpec, Shape
from ...frames.kinds.group import GroupSpec
from ...frames.scene.placement import Placement
from ..actions.layers import remove_layer, show
from .band import Band
from .effects import overlay
from .look import BLACK, filled, part
from .sent import NO_UNDO, SOURCE, Sent, color, table_of

OVERLAY, MOODLIGHT = "overlay", "moodlight"
# Each one's dots, and how far down the right edge they are.
INDICATORS = {
    "indicator1": (("##", ".#"), 0.0),
    "indicator2": ((".#", ".#"), 0.5),
    "indicator3": ((".#", "##"), 1.0),
}
_PRIORITIES = {OVERLAY: 900, MOODLIGHT: 920} | dict.fromkeys(INDICATORS, 910)
# The colour of a black body, in sRGB.
_KELVIN = {
    1000: (255, 56, 0),
    2000: (255, 137, 18),
    3000: (255, 180, 107),
    4000: (255, 209, 163),
    5000: (255, 228, 206),
    6500: (255, 249, 253),
    10_000: (204, 219, 255),
}


def set_indicator(name: str, display: Display, sent: Sent) -> None:
    shade = color(sent.get("color")) or color(table_of(display).color)
    if not sent or shade == BLACK:
        return _set(display, name, None)
    (dots, share), (width, height) = INDICATORS[name], display.settings.canvas_size
    zoom = Band(width, height).zoom
    at = (width // zoom - 2, int((height // zoom - 2) * share))
    drawing = DrawingSpec(shapes=(Shape(bitmap=dots, at=at, color=shade),), scale=zoom)
    # AWTRIX counts a blink from on to off, and a fade all the way round.
    half_s, pulse_s = sent.period_s("blink"), sent.period_s("fade")
    dot = part(drawing, blink=half_s and 2 * half_s, pulse=pulse_s)
    return _set(display, name, GroupSpec(parts=(dot,)))


def set_moodlight(display: Display, sent: Sent) -> None:
    """Its brightness dims its colour, so that the panel's own is as it was when the light ends."""
    if not sent:
        return _set(display, MOODLIGHT, None)
    rgb = np.frombuffer(bytes.fromhex(sent.color("color", "#ffffff")[1:]), np.uint8)
    if kelvin := sent.number("kelvin", 0, 0, 100_000):
        channels = np.transpose([*_KELVIN.values()])
        rgb = np.array([np.interp(kelvin, [*_KELVIN], channel) for channel in channels])
    share = to_seen(sent.number("brightness", 255, 0, 255) / 255, display.settings.refresh.gamma)
    dimmed = np.rint(rgb * share).astype(np.uint8)
    return _set(display, MOODLIGHT, filled(f"#{dimmed.tobytes().hex()}"))


def set_overlay(display: Display, value: object) -> None:
    _set(display, OVERLAY, overlay(value))


def _set(display: Display, name: str, spec: Spec | None) -> None:
    if spec:
        placement = Placement(priority=_PRIORITIES[name], above_notices=True)
        show(display, spec, SOURCE, name, placement, rules=NO_UNDO)
    else:
        with suppress(NotFound):
            remove_layer(display, name, rules=NO_UNDO)
