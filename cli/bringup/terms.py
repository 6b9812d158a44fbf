"""Says what a survey has found in the terms of digits and of tied outputs."""

from ...config.chips.datasheets import OUTPUTS_PER_CHIP
from ...config.settings import Settings
from ...config.tables.digits import CELL_WIDTH, segment_at
from ...frames.leds.ledmap import build_map
from .candidates import DARK
from .lamp import board_of
from .survey import Found, Places


def in_terms_of(settings: Settings, found: Found) -> Found:
    if settings.digits:
        return _as_digits(settings, found)
    tied = settings.chain.outputs_per_led
    if not found.tables or tied == 1:
        return found
    # The survey knows an LED by its first output, and takes the others for unused.
    chain = found.tables.get("chain", {})
    firsts = set(range(OUTPUTS_PER_CHIP)) - set(chain.get("unused_outputs", ()))
    chain = chain | {"unused_outputs": _unused_outputs(firsts, tied)}
    chain = {key: value for key, value in chain.items() if value}
    return Found(found.places, found.tables | {"chain": chain})


def _unused_outputs(firsts: set[int], tied: int) -> list[int]:
    used = {first + later for first in firsts for later in range(tied)}
    return sorted(set(range(OUTPUTS_PER_CHIP)) - used)


def _as_digits(settings: Settings, found: Found) -> Found:
    """Use `digits.segments` if the order of the first digit describes them all."""
    assert settings.digits
    board = board_of(settings)
    lit = {led: place for led, place in sorted(found.places.items()) if place != DARK}
    pixels = map(board.pixel, lit.values())
    order = "".join(dict.fromkeys(segment_at(x, y) or "" for x, y, _ in pixels if x < CELL_WIDTH))
    if not set("abcdefg") <= set(order):
        return found
    firsts = {led % OUTPUTS_PER_CHIP for led in lit}
    # Outputs after the last LED need no mention.
    for unused in ([], _unused_outputs(firsts, settings.chain.outputs_per_led)):
        if _places_with(settings, order, unused) == lit:
            digits = {"count": settings.digits.count, "segments": order}
            chain = {"chain": {"unused_outputs": unused}} if unused else {}
            return Found(found.places, {"digits": digits} | chain)
    return found


def _places_with(settings: Settings, order: str, unused: list[int]) -> Places:
    """Return the place of each LED, by its first output, if the board were wired so."""
    assert settings.digits
    board = board_of(settings)
    plain = {"reverse_chips": False, "reverse_outputs": False, "chips": board.chips}
    chain = settings.chain.model_copy(update=plain | {"unused_outputs": unused})
    panel = settings.panel.model_copy(update={"map": None, "chip_per_color": False})
    digits = settings.digits.model_copy(update={"segments": order})
    leds = build_map(settings.model_copy(update={"chain": chain, "panel": panel, "digits": digits}))
    places = {}
    for row, index, x, y, channel in zip(
        leds.row, leds.index, leds.x, leds.y, leds.channel, strict=True
    ):
        if index % OUTPUTS_PER_CHIP in chain.led_outputs:
            places[int(row * board.outputs + index)] = board.place(int(x), int(y), int(channel))
    return places
