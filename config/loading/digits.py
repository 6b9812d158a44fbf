"""What seven-segment digits mean for the other settings."""

from collections.abc import Iterator

from ..settings import Settings
from ..tables.digits import CELL_HEIGHT, CELL_WIDTH, DigitSettings


def with_size_of_digits(settings: Settings) -> Settings:
    """Give the panel a cell for each digit, unless its size is written down."""
    if not settings.digits:
        return settings
    size = {"width": CELL_WIDTH * settings.digits.count, "height": CELL_HEIGHT}
    missing = {key: px for key, px in size.items() if key not in settings.panel.model_fields_set}
    return settings.model_copy(update={"panel": settings.panel.model_copy(update=missing)})


def with_digits_of_map(settings: Settings) -> Settings:
    """Add `[digits]` to settings whose map names the segments of whole cells."""
    count, spare_px = divmod(settings.panel.width, CELL_WIDTH)
    if settings.digits or spare_px:
        return settings
    as_digits = settings.model_copy(update={"digits": DigitSettings(count=count)})
    return settings if any(digit_faults(as_digits)) else as_digits


def digit_faults(settings: Settings) -> Iterator[str]:
    if not settings.digits:
        return
    panel = settings.panel
    if (panel.width, panel.height) != (CELL_WIDTH * settings.digits.count, CELL_HEIGHT):
        yield "digits.count gives the panel its size. Remove panel.width and panel.height."
    for_pixels = {
        "panel.rotate": panel.rotate,
        "panel.mirror": panel.mirror,
        "panel.serpentine": panel.serpentine,
        "panel.swap_axes": panel.swap_axes,
        "[modules]": settings.modules,
    }
    for key, value in for_pixels.items():
        if value:
            yield f"{key} does not apply to digits. Remove it: `tlcmatrix map` finds their wiring."
