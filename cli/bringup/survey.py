"""Find a board's wiring by asking someone who can see it: as settings, or else LED by LED."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Protocol

from ...config.chips.datasheets import OUTPUTS_PER_CHIP
from ...config.errors import UserError
from ...config.tables.board import RGB
from ...config.tables.digits import CELL_WIDTH, SEGMENTS, segment_at
from .candidates import DARK, Board, Candidates

# The place of each LED.
Places = dict[int, int]
NO_LIGHT = (
    "No LED lit. Check the LED supply and its ground, VCC, the resistor on IREF, the LEDs' "
    "polarity, the wires that `tlcmatrix check` lists, and rows.active_low."
)


class Viewer(Protocol):
    def locate(self, led: int, again: bool = False) -> int:
        """The place where this LED lights. It is asked once, and once more if `again`."""

    def confirms(self, places: Places) -> bool:
        """Whether pictures that are drawn through this map look right."""

    def tell(self, news: str) -> None: ...


@dataclass(frozen=True)
class Found:
    places: Places
    tables: dict[str, dict[str, Any]] | None = None  # None: only a map file can describe it


def survey(board: Board, viewer: Viewer) -> Found:
    """The same answers always lead to the same questions, so a survey can be replayed."""
    if board.is_digits:
        return _survey_of_digits(board, viewer)
    everything = Candidates.of(board, _usual_unused_sets(board))
    refused: list[Places] = []

    def is_right(found: Found) -> bool:
        if found.places not in refused and viewer.confirms(found.places):
            return True
        refused.append(found.places)
        return False

    for again in (False, True):
        seen: Places = {}
        if (found := _narrow(everything, seen, viewer, again)) and is_right(found):
            return found
        if not again:
            viewer.tell("No regular wiring fits. An LED may be miscounted, so here they are again.")

    viewer.tell("Now each output of one row, and then one output of each other row.")
    for chip in range(board.chips):
        first = OUTPUTS_PER_CHIP * chip
        outputs = [n for n in range(OUTPUTS_PER_CHIP) if n not in board.unused_outputs]
        _locate_all([first + n for n in outputs], seen, viewer)
        unused = [n for n in range(OUTPUTS_PER_CHIP) if seen.get(first + n, DARK) == DARK]
        # It may be regular after all, with outputs left out in an unusual way.
        if 0 < len(unused) < OUTPUTS_PER_CHIP:
            found = _narrow(Candidates.of(board, [unused]), seen, viewer)
            if found and is_right(found):
                return found
    if board.scan > 1 and (found := _as_grid(board, seen, viewer)) and is_right(found):
        return found
    return _one_by_one(board, seen, viewer)


def _survey_of_digits(board: Board, viewer: Viewer) -> Found:
    """Ask for the first row until its digits are whole, and then for one LED of each other row."""
    seen: Places = {}
    digits_in_a_row = math.ceil(board.width / CELL_WIDTH / board.scan)
    wanted = digits_in_a_row * len(SEGMENTS) * len(board.channels)
    for led in board.leds[board.leds < board.outputs].tolist():
        is_whole = sum(place != DARK for place in seen.values()) == wanted
        seen[led] = DARK if is_whole else viewer.locate(led)
    if (found := _as_grid(board, seen, viewer)) and viewer.confirms(found.places):
        return found
    return _one_by_one(board, seen, viewer)


def _one_by_one(board: Board, seen: Places, viewer: Viewer) -> Found:
    if left := [led for led in board.leds.tolist() if led not in seen]:
        viewer.tell(f"That leaves {len(left)} LEDs, one by one.")
        _locate_all(left, seen, viewer)
    if set(seen.values()) == {DARK}:
        raise UserError(NO_LIGHT)
    return Found(seen)


def _usual_unused_sets(board: Board) -> list[range | tuple[int, ...]]:
    """Return the likely sets of unused outputs.

    They are those that the settings name; or else none, the last few, the first few, and both ends.
    """
    if board.unused_outputs:
        return [board.unused_outputs]
    every = tuple(range(OUTPUTS_PER_CHIP))
    counts = range(1, OUTPUTS_PER_CHIP)
    ends = [every[:n] + every[-n:] for n in counts[:4]]
    return [(), *(every[-n:] for n in counts), *(every[:n] for n in counts), *ends]


def _narrow(
    candidates: Candidates, seen: Places, viewer: Viewer, again: bool = False
) -> Found | None:
    """Adds what it asks to `seen`."""
    for known, place in seen.items():
        candidates = candidates.after(known, place) if candidates else candidates
    while candidates and (led := candidates.most_telling_led()) is not None:
        seen[led] = viewer.locate(led, again)
        candidates = candidates.after(led, seen[led])
    return Found(*candidates.plainest()) if candidates else None


def _locate_all(leds: list[int], seen: Places, viewer: Viewer) -> None:
    for led in leds:
        if led not in seen:
            seen[led] = viewer.locate(led)


def _as_grid(board: Board, seen: Places, viewer: Viewer) -> Found | None:
    """Try rows and outputs in any order, where each row is the first one, moved."""
    first_row = {led: place for led, place in seen.items() if led < board.outputs and place != DARK}
    if not first_row:
        return None
    lead = min(first_row)
    leads = [row * board.outputs + lead for row in range(board.scan)]
    _locate_all(leads, seen, viewer)
    places = dict.fromkeys(board.leds.tolist(), DARK)
    lead_x, lead_y, _ = board.pixel(seen[lead])
    for row, led in enumerate(leads):
        row_x, row_y, _ = board.pixel(seen[led])
        for output, place in first_row.items() if seen[led] != DARK else ():
            x, y, channel = board.pixel(place)
            x, y = x + row_x - lead_x, y + row_y - lead_y
            if not (0 <= x < board.width and 0 <= y < board.height):
                return None
            places[row * board.outputs + output] = board.place(x, y, channel)
    return Found(places) if seen.items() <= places.items() else None


def sweep(board: Board, places: Places) -> Iterator[list[int]]:
    """The LEDs of each column, each line and each colour. Any misplaced LED breaks one of them."""
    pixels = {led: board.pixel(place) for led, place in places.items() if place != DARK}
    if board.is_digits:
        for digit in range(board.width // CELL_WIDTH):
            yield [led for led, (x, _, _) in pixels.items() if x // CELL_WIDTH == digit]
        for name in SEGMENTS:
            yield [led for led, (x, y, _) in pixels.items() if segment_at(x, y) == name]
        return
    colors = sorted(board.channels) if len(board.channels) > 1 else []
    for axis, values in enumerate((range(board.width), range(board.height), colors)):
        for value in values:
            yield [led for led, pixel in pixels.items() if pixel[axis] == value]


def map_csv(board: Board, places: Places) -> str:
    has_colors = len(board.channels) > 1
    lines = ["x,y,chip,output,row" + ",color" * has_colors + ",segment" * board.is_digits]
    for led, place in sorted(places.items(), key=lambda item: item[1]):
        if place != DARK:
            x, y, channel = board.pixel(place)
            row, chip, output = board.address(led)
            color = f",{RGB[channel]}" if has_colors else ""
            segment = f",{segment_at(x, y)}" if board.is_digits else ""
            lines.append(f"{x},{y},{chip},{output},{row}{color}{segment}")
    return "\n".join(lines) + "\n"
