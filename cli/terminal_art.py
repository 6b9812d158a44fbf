"""Draws a picture of the panel in the terminal."""

import shutil

from PIL import Image

from ..config.tables.digits import CELL_WIDTH, SEGMENTS

_SHADES = ".:-=+*#"
_UNLIT = 38
# A panel that is dimmed for the night must not look off.
_DIMMEST = 110
_RESET = "\x1b[0m"
# The three lines of a digit. Each letter stands where that segment's stroke goes.
_DIGIT = (" a  ", "fgb ", "edcp")
_STROKES = dict(zip("abcdefgp", "_||_||_.", strict=True))


def _rows(picture: Image.Image) -> list[list[bytes]]:
    data = picture.tobytes()
    width = picture.width
    pixels = [data[at : at + 3] for at in range(0, len(data), 3)]
    return [pixels[at : at + width] for at in range(0, len(pixels), width)]


def in_characters(picture: Image.Image) -> list[str]:
    steps = len(_SHADES) - 1
    # Rounded up, so that any light shows.
    return ["".join(_SHADES[-(-max(led) * steps // 255)] for led in row) for row in _rows(picture)]


def _color(led: bytes, ground: int) -> str:
    return f"\x1b[{ground}8;2;{';'.join(str(max(part, _UNLIT)) for part in led)}m"


def in_color(picture: Image.Image) -> list[str]:
    """Draw a picture in the terminal's colours.

    A dot for each LED if the terminal has room; else two LEDs to a character.
    """
    if 0 < (brightest := max(picture.tobytes())) < _DIMMEST:
        picture = picture.point(lambda part: part * _DIMMEST // brightest)
    columns, lines = shutil.get_terminal_size()
    if 2 * picture.width < columns and picture.height < lines:
        dots = ("".join(f"{_color(led, 3)}● " for led in row) for row in _rows(picture))
        return [f"\x1b[48;2;0;0;0m {line}{_RESET}" for line in dots]
    picture.thumbnail((columns, max(2, 2 * (lines - 1))))
    rows = [*_rows(picture), [bytes(3)] * picture.width]
    return [
        "".join(f"{_color(a, 3)}{_color(b, 4)}▀" for a, b in zip(top, low, strict=True)) + _RESET
        for top, low in zip(rows[::2], rows[1::2], strict=False)
    ]


def segments_in_characters(picture: Image.Image) -> list[str]:
    """Draw seven-segment digits with strokes."""
    rows = _rows(picture)

    def stroke(left: int, name: str) -> str:
        if name not in SEGMENTS:
            return " "
        x, y = SEGMENTS[name]
        return _STROKES[name] if any(rows[y][left + x]) else " "

    lefts = range(0, picture.width, CELL_WIDTH)
    return ["".join(stroke(left, name) for left in lefts for name in line) for line in _DIGIT]
