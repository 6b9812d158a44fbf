"""Showing a preset: for good, or while a period of the schedule lasts."""

from dataclasses import replace

from .asked import Asked, Interlude, layers_of
from .deadline import Now
from .schedule import Period


def with_preset_shown(asked: Asked, name: str, now: Now) -> Asked:
    """Put a preset's layers in place of all others."""
    layers = layers_of(asked.preset_named(name), now)
    shown = asked.edited(lambda _: layers).without_test_pattern()
    return shown if asked.is_exclusive else replace(shown, preset=name)


def is_following(asked: Asked, period: Period | None) -> bool:
    """Whether the interlude is the one that this period wants. No period wants none."""
    if asked.interlude is None or period is None:
        return asked.interlude is None and period is None
    return (asked.interlude.preset, asked.is_exclusive) == (period.preset, period.exclusive)


def following(asked: Asked, period: Period | None, now: Now) -> Asked:
    """Begin the period's interlude, or with no period end the one that there is."""
    if is_following(asked, period):
        return asked
    if period is None or period.preset is None:
        return replace(asked, layers=asked.usual_layers, interlude=None, preset=None)
    interlude = Interlude(
        period.preset, asked.without_test_pattern().usual_layers, period.exclusive
    )
    layers = layers_of(asked.preset_named(period.preset), now)
    return replace(asked, layers=layers, interlude=interlude, preset=period.preset)
