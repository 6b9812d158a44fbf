"""What the wiring means for the chain: how many chips it has, and each one's current."""

import math
from collections.abc import Callable, Iterable
from typing import Any

from .settings import Settings
from .tables.board import by_channel


def module_shape(settings: Settings) -> tuple[int, int]:
    """A module's lines, and the pixels in each. A line is lit by one row; untiled is one module."""
    if digits := settings.digits:
        return digits.count, len(digits.segments)
    part = settings.modules or settings.panel
    return (part.width, part.height) if settings.panel.swap_axes else (part.height, part.width)


def module_count(settings: Settings) -> int:
    panel = settings.panel
    modules = settings.modules
    return panel.width * panel.height // (modules.width * modules.height) if modules else 1


def chips_needed(settings: Settings) -> int:
    if settings.leds:
        return 1 + max(led.chip for led in settings.leds)
    lines, length = module_shape(settings)
    pixels = module_count(settings) * math.ceil(lines / settings.panel.scan) * length
    channels = len(settings.panel.channels)
    outputs = len(settings.chain.led_outputs)
    if settings.panel.chip_per_color:
        return channels * math.ceil(pixels / outputs)
    return math.ceil(channels * pixels / outputs)


def chip_count(settings: Settings) -> int:
    return settings.chain.chips or chips_needed(settings)


def chip_channels(settings: Settings) -> list[set[int]]:
    """The colours that each chip may drive, nearest chip first. A spare chip has none."""
    found: list[set[int]] = [set() for _ in range(chip_count(settings))]
    if settings.leds:
        for led in settings.leds:
            found[led.chip].add(led.channel)
        return found
    channels = settings.panel.channels
    for chip in range(chips_needed(settings)):
        own = channels[chip % len(channels)]
        found[chip].update([own] if settings.panel.chip_per_color else channels)
    return found[::-1] if settings.chain.reverse_chips else found


def chip_resistors_ohms(settings: Settings) -> tuple[float, ...]:
    """Return each chip's R_IREF, nearest chip first."""
    return _for_each_chip(settings.chain.r_iref_ohms, settings, weakest=max)


def output_peaks_ma(settings: Settings) -> tuple[float, ...]:
    """Return the current of one lit output of each chip, nearest chip first."""
    if chip := settings.chip:
        return tuple(map(chip.peak_ma, chip_resistors_ohms(settings)))
    return _for_each_chip(settings.chain.peak_ma, settings, weakest=min)


def _for_each_chip(
    given: Any, settings: Settings, weakest: Callable[[Iterable[float]], float]
) -> tuple[float, ...]:
    """Spread one value, a list or a table by colour. A spare chip gets the weakest of a table."""
    if isinstance(given, tuple):
        return given
    if isinstance(given, dict):
        values = by_channel(given)
        spare = weakest(values.values())
        return tuple(values[min(own)] if own else spare for own in chip_channels(settings))
    return (given,) * chip_count(settings)
