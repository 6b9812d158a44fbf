"""The instructions of `draw`, as the shapes of a drawing."""

from typing import Any

from .sent import Sent, color, number, words

# Each command's shape, how many numbers it starts with, and whether it is filled.
_SHAPES = {
    "dp": ("pixel", 2, False),
    "dl": ("line", 4, False),
    "dr": ("box", 4, False),
    "df": ("box", 4, True),
    "dc": ("circle", 3, False),
    "dfc": ("circle", 3, True),
    "dt": ("text", 2, False),
    "db": ("bitmap", 4, False),
}
_TEXT_CHARACTERS = 200
_FARTHEST = 4096


def shapes(sent: Sent) -> list[dict[str, Any]]:
    found = []
    for instruction in sent.items("draw"):
        for command, arguments in instruction.items() if isinstance(instruction, dict) else []:
            if shape := _shape(command, arguments):
                found.append(shape)
            else:
                sent.ignore(f"a drawing instruction {command[:10]!r} that is unknown or incomplete")
    return found


def _shape(command: str, arguments: object) -> dict[str, Any] | None:
    name, count, is_filled = _SHAPES.get(command, ("", 0, False))
    if not name or not isinstance(arguments, list) or len(arguments) < count:
        return None
    numbers = [int(number(it, -_FARTHEST, _FARTHEST) or 0) for it in arguments[:count]]
    first, second, *_ = [*arguments[count:], None, None]
    if name in ("box", "bitmap") and min(numbers[2:]) < 1:
        return None
    if name == "circle" and numbers[2] < 0:
        return None
    if name == "bitmap":
        rows = _rows(first, *numbers[2:])
        return {"bitmap": rows, "at": numbers[:2]} if rows else None
    if name == "text":
        text = words(first)[:_TEXT_CHARACTERS]
        return {"text": text, "at": numbers, "color": color(second)} if text else None
    return {name: numbers, "color": color(first)} | ({"fill": True} if is_filled else {})


def _rows(pixels: object, width: int, height: int) -> list[list[str]]:
    given = pixels[: width * height] if isinstance(pixels, list) else []
    colors = [f"#{int(number(pixel, 0, 0xFFFFFF) or 0):06x}" for pixel in given]
    return [colors[start : start + width] for start in range(0, len(colors), width)]
