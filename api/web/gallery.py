"""Small pictures of the built-in icons and effects, for the page to choose from."""

import base64
from functools import cache
from typing import Any

import numpy as np

from ...config.settings import Settings
from ...frames.core.color import over
from ...frames.core.content import Moment, Pixels, Stage
from ...frames.icons.builtin import BUILTIN_GROUPS, BUILTIN_NAMES, PALETTE, builtin_icon
from ...frames.kinds.effect import EFFECTS, PALETTES, EffectSpec
from ..png_reply import PngReply

_ROWS = 8
_EFFECT_COLUMNS = 20
_EFFECT_MOMENT = Moment(1.2, 0)


@cache
def gallery(is_mono: bool) -> dict[str, Any]:
    """Return the names and pictures of the built-in icons and effects.

    Each strip is one PNG, with the pictures under each other: a Pi is slow at 100 requests.
    """
    settings = Settings.model_validate({"panel": {"color": "mono" if is_mono else "rgb"}})
    stage = Stage(_EFFECT_COLUMNS, _ROWS, settings)
    icons = [builtin_icon(name, _ROWS, is_mono) for name in BUILTIN_NAMES]
    effects = [EffectSpec(name=name).build(stage).picture(_EFFECT_MOMENT) for name in EFFECTS]
    return {
        "icons": BUILTIN_GROUPS,
        "icon_strip": _strip([icon for icon in icons if icon is not None]),
        "paints": ["#" + bytes(rgb).hex() for rgb in PALETTE.values()],
        "effects": list(EFFECTS),
        "effect_strip": _strip(effects),
        "palettes": list(PALETTES),
    }


def _strip(pictures: list[Pixels]) -> str:
    on_black = over(np.vstack(pictures), np.zeros(3, np.uint8))
    return base64.b64encode(PngReply.of(on_black).body).decode()
