"""Lines of characters set as a block, any part of which can be drawn at a fixed cost."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ...config.errors import TooLarge
from ..core.content import Pixels
from .typeface import Typeface

Align = Literal["left", "center", "right"]
MAX_ATLAS_BYTES = 16 * 2**20


def aligned(spare: int, align: Align) -> int:
    """Where something starts that leaves `spare` pixels free."""
    return {"left": 0, "center": spare // 2, "right": spare}[align]


@dataclass(frozen=True)
class Block:
    """Each different glyph is kept once, in the atlas. A line is a list of its columns."""

    atlas: Pixels
    lines: list[NDArray[np.int32]]
    pitch: int  # from one line to the next, in the atlas's pixels
    zoom: int  # panel pixels to one of the atlas's; the sizes below are in panel pixels
    width: int

    @property
    def line_height(self) -> int:
        return len(self.atlas) * self.zoom

    @property
    def height(self) -> int:
        return (len(self.lines) - 1) * self.pitch * self.zoom + self.line_height

    def drawn(self, x: int, y: int, width: int, height: int, align: Align) -> Pixels:
        """Ink by [y, x] on a panel that has the block's top left corner at (x, y)."""
        ink = np.zeros((height, width), np.uint8)
        zoom, pitch = self.zoom, self.pitch * self.zoom
        for number in range(max(0, -y // pitch), min(len(self.lines), (height - y) // pitch + 1)):
            line = self.lines[number]
            left, top = x + aligned(self.width - len(line) * zoom, align), y + number * pitch
            x0, x1 = max(0, left), min(width, left + len(line) * zoom)
            y0, y1 = max(0, top), min(height, top + self.line_height)
            if x0 < x1 and y0 < y1:
                rows = np.arange(y0 - top, y1 - top) // zoom
                columns = line[np.arange(x0 - left, x1 - left) // zoom]
                ink[y0:y1, x0:x1] = self.atlas[rows[:, None], columns]
        return ink

    def ink_by_column(self, align: Align) -> NDArray[np.int64]:
        """One sum for each `zoom` columns of the block."""
        weights = self.atlas.sum(axis=0, dtype=np.int32)
        total = np.zeros(self.width // self.zoom, np.int64)
        for line in self.lines:
            left = aligned(len(total) - len(line), align)
            total[left : left + len(line)] += weights[line]
        return total

    def ink_by_row(self) -> NDArray[np.int64]:
        """One sum for each `zoom` rows of the block."""
        total = np.zeros((len(self.lines), self.pitch), np.int64)
        for sums, line in zip(total, self.lines, strict=True):
            sums[: len(self.atlas)] = self.atlas[:, line].sum(axis=1)
        return total.ravel()


def typeset(lines: list[list[str]], typeface: Typeface, zoom: int, wrap_at: int | None) -> Block:
    """With `wrap_at`, lines break between words so as to stay within that many panel pixels."""
    glyphs = [np.zeros((typeface.face.height, 0), np.uint8)]
    columns: dict[str, NDArray[np.int32]] = {}
    used = 0
    for character in dict.fromkeys(character for line in lines for character in line):
        glyphs.append(glyph := typeface.glyph(character))
        columns[character] = np.arange(used, used + glyph.shape[1], dtype=np.int32)
        used += glyph.shape[1]
        if used * len(glyph) > MAX_ATLAS_BYTES:
            raise TooLarge("The text has too many different characters for its size. Lower `size`.")
    atlas = np.hstack(glyphs)
    gap = typeface.letter_gap
    if wrap_at:
        widths = {character: len(own) for character, own in columns.items()}
        lines = [part for line in lines for part in _wrapped(line, widths, wrap_at // zoom + gap)]

    def joined(line: list[str]) -> NDArray[np.int32]:
        if not line:
            return np.zeros(0, np.int32)
        whole = np.concatenate([columns[character] for character in line])
        return whole[:-gap] if gap and not atlas[:, whole[-gap:]].any() else whole

    set_lines = [joined(line) for line in lines]
    pitch = len(atlas) + typeface.line_gap
    return Block(atlas, set_lines, pitch, zoom, max(map(len, set_lines)) * zoom)


def _wrapped(line: list[str], widths: dict[str, int], room: int) -> list[list[str]]:
    parts: list[list[str]] = [[]]
    used = 0
    for character in line:
        while character != " " and parts[-1] and used + widths[character] > room:
            full = parts.pop()
            cut = len(full) - full[::-1].index(" ") if " " in full else len(full)
            done, carried = full[:cut], full[cut:]
            while done and done[-1] == " ":
                done.pop()
            parts += [done, carried] if done else [carried]
            used = sum(widths[other] for other in carried)
        parts[-1].append(character)
        used += widths[character]
    return parts
