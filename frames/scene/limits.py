"""The limits on what may be asked. They count the requests themselves, and never live objects.

So what was accepted once always loads again, and its backup can be restored.
"""

from collections.abc import Callable
from typing import NamedTuple

from ...config.errors import TooLarge
from ..asked.asked import Asked
from ..asked.placement import TEST_PATTERN
from ..asked.values import MAX_VALUES
from ..core.weight import weight_of
from .pieces import pieces_of

MAX_LAYERS = 16
MAX_ICONS = 500
MAX_PRESETS = 32
# Above the sum of the limits below, so that the daemon takes back all that it gives.
MAX_PARSED_BYTES = 34_000_000
MAX_OBJECTS = 32_000


class _Limit(NamedTuple):
    most: int
    measure: Callable[[Asked], int]
    message: str  # with {most} or {most_mb}, and perhaps {mb}


def _layer_count(asked: Asked) -> int:
    return max(len(group.keys() - {TEST_PATTERN}) for group in (asked.layers, asked.usual_layers))


def _of_content(field: str) -> Callable[[Asked], int]:
    """Make a measure that adds up one field of the weights of all pages, layers and notices."""
    return lambda asked: sum(getattr(weight_of(piece.spec), field) for piece in pieces_of(asked))


def _of_presets(field: str) -> Callable[[Asked], int]:
    def measure(asked: Asked) -> int:
        layers = (layer for preset in asked.presets.values() for layer in preset)
        return sum(getattr(weight_of(layer), field) for layer in layers)

    return measure


_TOO_MANY_PARTS = "The {} would have over {{most:,}} parts, such as shapes. Remove some."
_TOO_MANY = "There are {{most}} {}, which is the limit. Remove one, or reuse a name."
_TOO_LARGE = "The {} would take {{mb:.2f}} MB in all, and the limit is {{most_mb:g}} MB. Remove {}."
_CONTENT_LIMITS = (
    _Limit(MAX_LAYERS, _layer_count, _TOO_MANY.format("layers")),
    _Limit(MAX_VALUES, lambda asked: len(asked.values), _TOO_MANY.format("values")),
    _Limit(18_000, _of_content("objects"), _TOO_MANY_PARTS.format("pages and layers")),
    _Limit(
        18_000_000, _of_content("memory_bytes"), _TOO_LARGE.format("requests", "a page or a layer")
    ),
)
_ICON_LIMITS = (
    _Limit(MAX_ICONS, lambda asked: len(asked.icons), _TOO_MANY.format("icons")),
    _Limit(
        1_000_000,
        lambda asked: sum(map(len, asked.icons.values())),
        _TOO_LARGE.format("icons", "one, or shorten an animation"),
    ),
)
_PRESET_LIMITS = (
    _Limit(MAX_PRESETS, lambda asked: len(asked.presets), _TOO_MANY.format("presets")),
    _Limit(
        1_500_000,
        _of_presets("size_bytes"),
        _TOO_LARGE.format("presets", "one, or shorten an animation"),
    ),
    _Limit(6_500, _of_presets("objects"), _TOO_MANY_PARTS.format("presets")),
    _Limit(7_500_000, _of_presets("memory_bytes"), _TOO_LARGE.format("presets' parts", "a preset")),
)


def check_limits(before: Asked, after: Asked) -> None:
    """Refuse a change that grows past a limit. One that makes room is always allowed."""
    limits = list(_CONTENT_LIMITS)
    if after.icons is not before.icons:
        limits += _ICON_LIMITS
    if after.presets is not before.presets:
        limits += _PRESET_LIMITS
    for most, measure, message in limits:
        amount = measure(after)
        if amount > most and amount > measure(before):
            raise TooLarge(message.format(most=most, most_mb=most / 1e6, mb=amount / 1e6))
