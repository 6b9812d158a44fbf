"""The indicators, the mood light and the weather over everything, each as a layer."""

from contextlib import suppress

import numpy as np

from ...config.errors import NotFound
from ...daemon.display import Display
from ...frames.asked.placement import Placement
from ...frames.core.content import Spec
from ...frames.core.gamma import to_seen
from ...frames.kinds.awtrix.effects import overlay
from ...frames.kinds.awtrix.look import BLACK, filled
from ...frames.kinds.awtrix.sent import Sent, color
from ...frames.kinds.awtrix.spec import INDICATORS, AwtrixSpec
from ..actions.layers import remove_layer, show
from ..parsing import validated
from .sender import NO_UNDO, SOURCE, remember

OVERLAY = "overlay"
MOODLIGHT = "moodlight"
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
    """Light or end an indicator. With no colour, it keeps the one that it has."""
    old = display.asked.spec_of(name)
    old_shade = old.sent.get("color") if isinstance(old, AwtrixSpec) else None
    shade = color(sent.get("color")) or old_shade
    if not sent or shade == BLACK:
        _set(display, name, None)
    else:
        spec = validated(AwtrixSpec, {"role": name, "sent": sent.whole() | {"color": shade}})
        _set(display, name, spec)


def set_moodlight(display: Display, sent: Sent) -> None:
    """Light or end the mood light.

    Its brightness dims its colour, so that the panel's own is as it was when the light ends.
    """
    shade = _kelvin_color(sent.number("kelvin", 0, 0, 100_000)) or color(sent.get("color"))
    if shade:
        remember(display, {MOODLIGHT: shade})
    elif sent and display.asked.spec_of(MOODLIGHT):
        shade = str(display.asked.memos.get(MOODLIGHT, "#ffffff"))
    share = to_seen(sent.number("brightness", 255, 0, 255) / 255, display.settings.refresh.gamma)
    if not shade:
        _set(display, MOODLIGHT, None)
        return
    dimmed = np.rint(np.frombuffer(bytes.fromhex(shade[1:]), np.uint8) * share).astype(np.uint8)
    _set(display, MOODLIGHT, filled(f"#{dimmed.tobytes().hex()}"))


def _kelvin_color(kelvin: float) -> str | None:
    channels = np.transpose([*_KELVIN.values()])
    rgb = (round(float(np.interp(kelvin, [*_KELVIN], channel))) for channel in channels)
    return f"#{bytes(rgb).hex()}" if kelvin else None


def set_overlay(display: Display, sent: Sent) -> None:
    _set(display, OVERLAY, overlay(sent, "OVERLAY"))


def _set(display: Display, name: str, spec: Spec | None) -> None:
    if spec:
        placement = Placement(priority=_PRIORITIES[name], above_notices=True)
        show(display, spec, SOURCE, name, placement, rules=NO_UNDO)
    else:
        with suppress(NotFound):
            remove_layer(display, name, rules=NO_UNDO)
