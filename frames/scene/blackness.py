"""Why content that is on the panel gives no light."""

import numpy as np

from ...config.settings import Settings
from ...config.tables.board import COLOR_NAMES
from ..core.color import over
from ..core.content import Content, Moment
from ..core.current_draw import load
from ..core.group import run_s
from ..kinds.text import TextSpec


def why_always_black(content: Content, settings: Settings) -> str | None:
    brightest = content.brightest()
    if load(brightest, settings):
        return None
    rgb = over(brightest, np.zeros(3, np.uint8))
    missing = [name for channel, name in enumerate(COLOR_NAMES) if rgb[..., channel].any()]
    if missing and not settings.panel.is_mono:
        own = " and ".join(COLOR_NAMES[channel] for channel in sorted(settings.panel.channels))
        return f"The panel has no {' or '.join(missing)}. Use a colour with {own}."
    if isinstance(content.spec, TextSpec):
        return "Its text is empty." if content.spec.is_blank else "Its letters are black."
    return "It is all black."


def why_black_now(content: Content, moment: Moment) -> str | None:
    length_s = run_s(content)
    if length_s and moment.elapsed_s >= length_s and not content.picture(moment)[..., 3].any():
        return "It has scrolled as often as `repeat` says, and has left. Send it again."
    return None
