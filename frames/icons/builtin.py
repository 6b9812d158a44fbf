"""The built-in icons, read from their drawings.

A file in drawings/ holds one group. A band is a line of names, and under each name 8 x 8 dots.
A letter is a colour of the palette. A small letter is shading, which stays dark on a panel of one
colour. On 7 rows the last row is left out, or row 3 (from 0) of an icon that is named `bell/3`.
A line such as `bell = 🔔 🛎` lists the emoji that an icon stands for.
"""

from dataclasses import dataclass
from importlib.resources import files

import numpy as np
from PIL import Image

from ..core.content import Pixels

PALETTE = {
    "W": (255, 255, 255),
    "S": (165, 175, 190),  # silver
    "R": (255, 40, 30),
    "O": (255, 135, 0),
    "Y": (255, 220, 0),
    "G": (40, 225, 60),
    "C": (90, 220, 255),
    "B": (30, 115, 255),
    "V": (165, 80, 255),
    "P": (255, 105, 180),
    "N": (200, 120, 50),  # brown
}
_GROUPS = ("weather", "home", "transport", "energy", "arrows", "alerts", "fun")
_SIZE = 8
_PRESENTATION_MARKS = "\ufe0e\ufe0f"


@dataclass(frozen=True)
class _Drawing:
    group: str
    rows: tuple[str, ...]
    spare_row: int


def _read() -> tuple[dict[str, _Drawing], dict[str, str]]:
    drawings: dict[str, _Drawing] = {}
    emoji: dict[str, str] = {}
    for group in _GROUPS:
        source = (files(__package__) / "drawings" / f"{group}.txt").read_text("utf-8")
        for band in source.split("\n\n"):
            lines = [line.split() for line in band.splitlines()]
            if lines[0][1:2] == ["="]:
                emoji |= {character: line[0] for line in lines for character in line[2:]}
                continue
            for label, *rows in zip(*lines, strict=True):
                name, _, spare_row = label.partition("/")
                drawings[name] = _Drawing(group, tuple(rows), int(spare_row or _SIZE - 1))
    return drawings, emoji


_DRAWINGS, _EMOJI = _read()
BUILTIN_NAMES = tuple(_DRAWINGS)
BUILTIN_GROUPS = {
    group: tuple(name for name in _DRAWINGS if _DRAWINGS[name].group == group) for group in _GROUPS
}


def icon_for_emoji(character: str) -> str | None:
    """The name of the icon that stands for it."""
    return _EMOJI.get(character.rstrip(_PRESENTATION_MARKS))


def builtin_icon(name: str, rows: int, is_mono: bool) -> Pixels | None:
    """Draw an icon as RGBA, or return None for an unknown name.

    It is 8 x 8 or 8 x 7 times a whole number, and at most `rows` high. With `is_mono`, every lit
    dot is white, so that the icon is as bright as a text.
    """
    if (drawing := _DRAWINGS.get(name)) is None:
        return None
    dots = list(drawing.rows)
    if rows // _SIZE * _SIZE < rows // (_SIZE - 1) * (_SIZE - 1) or rows < _SIZE:
        del dots[drawing.spare_row]
    pixels = np.array([[_rgba(dot, is_mono) for dot in row] for row in dots], np.uint8)
    if factor := rows // len(dots):
        return pixels.repeat(factor, axis=0).repeat(factor, axis=1)
    return np.asarray(Image.fromarray(pixels).resize((rows + 1, rows), Image.Resampling.BOX))


def _rgba(dot: str, is_mono: bool) -> tuple[int, ...]:
    if dot == "." or (is_mono and dot.islower()):
        return (0, 0, 0, 0)
    return (*PALETTE["W" if is_mono else dot.upper()], 255)
