"""The two files that list single LEDs: the map and the gains."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ..chips.datasheets import OUTPUTS_PER_CHIP
from ..errors import UserError
from ..files.sheet import Record, read_sheet
from ..tables.board import COLOR_NAMES, MAX_CHIPS, MAX_SCAN, RGB, PanelSettings
from ..tables.digits import segment_at, segment_named
from ..tables.leds import Gain, Led

_MAX_FAULTS = 10


class LedFile(NamedTuple):
    leds: tuple[Led, ...]
    has_segments: bool  # each LED is named as the segment whose place it has


def read_map(path: Path, panel: PanelSettings, outputs_per_led: int = 1) -> LedFile:
    """Read a map file. Raises `UserError` with a line for each fault."""
    scan = panel.scan if "scan" in panel.model_fields_set else MAX_SCAN
    leds: list[Led] = []
    lines: dict[tuple[int, int, int], int] = {}
    are_segments: list[bool] = []

    def add(record: Record) -> None:
        x, y = _pixel(record, panel.width, panel.height)
        channels = _channels(record, panel)
        if len(channels) > 1:
            raise ValueError(f"has no color. Give one of {', '.join(panel.color)}")
        row = _index(record, "row", scan, "the rows of panel.scan") if "row" in record.cells else 0
        chip = _index(record, "chip", MAX_CHIPS, "the longest chain")
        firsts = OUTPUTS_PER_CHIP - outputs_per_led + 1
        output = _index(record, "output", firsts, "a chip's outputs")
        for tied in range(output, output + outputs_per_led):
            first_line = lines.setdefault((row, chip, tied), record.line)
            if first_line != record.line:
                raise ValueError(
                    f"puts a second LED on chip {chip}, output {tied}, row {row}; "
                    f"the first is on line {first_line}. Give each its own output or row"
                )
        leds.append(Led(x, y, channels[0], row, chip, output))
        are_segments.append(segment_named(record.cells.get("segment", "")) == segment_at(x, y))

    _read(path, panel, ("x", "y", "chip", "output"), ("row", "color"), add)
    return LedFile(tuple(leds), all(are_segments))


def read_gains(path: Path, panel: PanelSettings, size: tuple[int, int]) -> tuple[Gain, ...]:
    """Read a gains file. Raises `UserError` with a line for each fault."""
    gains: list[Gain] = []
    lines: dict[tuple[int, int, int], int] = {}

    def add(record: Record) -> None:
        x, y = _pixel(record, *size)
        gain = _number(record, "gain")
        if not 0 <= gain <= 1:
            raise ValueError(f"has gain = {gain:g}. An LED can only be dimmed: use 0 to 1")
        for channel in _channels(record, panel):
            first = lines.setdefault((x, y, channel), record.line)
            if first != record.line:
                raise ValueError(f"repeats the LED of line {first}. Keep one of them")
            gains.append(Gain(x, y, channel, gain))

    _read(path, panel, ("x", "y", "gain"), ("color",), add)
    return tuple(gains)


def _read(
    path: Path,
    panel: PanelSettings,
    required: tuple[str, ...],
    optional: tuple[str, ...],
    add: Callable[[Record], None],
) -> None:
    records = read_sheet(path, required, optional)
    faults = [] if records else [f"{path} lists no LEDs. Add a line for each, under the header."]
    initials = {record.cells.get("color", "")[:1].lower() for record in records}
    if panel.is_mono and len(initials - {""}) > 1:
        raise UserError(
            f'{path} names several colours, but panel.color is "{panel.color}". '
            "Set panel.color, or remove the column."
        )
    for record in records:
        try:
            if record.spills:
                raise ValueError(
                    "has more cells than the header. Name each column, and write 0.5 for 0,5"
                )
            add(record)
        except ValueError as error:
            faults.append(f"{path}, line {record.line} {error}.")
    if len(faults) > _MAX_FAULTS:
        faults[_MAX_FAULTS:] = [f"{path} has faults on {len(faults) - _MAX_FAULTS} more lines."]
    if faults:
        raise UserError("\n".join(faults))


def _pixel(record: Record, width: int, height: int) -> tuple[int, int]:
    return _index(record, "x", width, "the panel"), _index(record, "y", height, "the panel")


def _index(record: Record, column: str, count: int, whole: str) -> int:
    number = _number(record, column)
    if not number.is_integer():
        raise ValueError(f"has {column} = {number:g}. Use a whole number")
    if not 0 <= number < count:
        raise ValueError(f"has {column} = {number:g}, outside {whole}. Use 0 to {count - 1}")
    return int(number)


def _number(record: Record, column: str) -> float:
    if not (cell := record.cells[column]):
        raise ValueError(f"has no {column}. Fill it in, or remove the line")
    # No value here reaches the thousands with a separator, so a comma is a decimal one.
    text = cell.lower().replace(",", ".").removeprefix("'")
    if column == "output":
        text = re.sub(r"^out\s*", "", text)
    try:
        number = float(text[:-1]) / 100 if column == "gain" and text[-1:] == "%" else float(text)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f'has {column} = "{cell[:20]}". Use a number')
    return number


def _channels(record: Record, panel: PanelSettings) -> tuple[int, ...]:
    """The channel that the record names; all of the panel's if it names none."""
    name = record.cells.get("color", "").lower()
    if not name or panel.is_mono:
        return panel.channels
    for channel in panel.channels:
        if name in (RGB[channel], COLOR_NAMES[channel]):
            return (channel,)
    raise ValueError(f'has color = "{name[:20]}". Use one of {", ".join(panel.color)}')
