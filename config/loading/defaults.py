"""Defaults that follow from other settings, so that a short file is enough."""

import math

from ..chain import module_shape
from ..settings import Settings
from ..tables.board import MAX_SCAN, RowSettings

_USUAL_SCAN = 8
_ROW_PINS = (22, 23, 24, 25, 26, 27)


def address_bits(scan: int) -> int:
    return (scan - 1).bit_length()


def with_defaults(settings: Settings) -> Settings:
    panel = settings.panel
    if "scan" not in panel.model_fields_set:
        panel = panel.model_copy(update={"scan": _scan(settings)})
    return settings.model_copy(update={"panel": panel, "rows": _rows(settings.rows, panel.scan)})


def _scan(settings: Settings) -> int:
    rows = settings.rows
    lines = min(module_shape(settings)[0], MAX_SCAN)
    pins = len(rows.pins) if "pins" in rows.model_fields_set else 0
    mapped_rows = max((led.row + 1 for led in settings.leds), default=0)
    if rows.driver == "gpio" and pins:
        return max(min(pins, MAX_SCAN), mapped_rows)
    if mapped_rows:
        return mapped_rows
    if rows.driver == "none":
        return 1
    if rows.driver == "address":
        return min(lines, 1 << pins if pins else _USUAL_SCAN)
    if rows.driver == "shift" and "register_bytes" in rows.model_fields_set:
        return min(lines, 8 * rows.register_bytes)
    return lines


def _rows(rows: RowSettings, scan: int) -> RowSettings:
    given = rows.model_fields_set
    driver = rows.driver
    pins = rows.pins if "pins" in given else None
    if scan == 1 and driver == "address" and not pins:
        driver = "none"
    if driver in ("none", "shift"):
        pins = ()
    elif pins is None:
        pins = _ROW_PINS[: {"address": address_bits(scan), "counter": 2, "gpio": 0}[driver]]
    register_bytes = rows.register_bytes if "register_bytes" in given else 2 * math.ceil(scan / 16)
    return rows.model_copy(
        update={"driver": driver, "pins": pins, "register_bytes": register_bytes}
    )
