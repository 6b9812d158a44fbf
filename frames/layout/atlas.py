"""The glyphs of one text side by side, each once, and its lines as lists of their columns."""

from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from ...config.errors import TooLarge
from ..core.content import Pixels
from ..fonts.face import Glyph
from .lines import Line
from .typeface import Typeface

MAX_ATLAS_BYTES = 16 * 2**20
Columns = NDArray[np.int32]
_Spans = NDArray[np.uint16]


class Atlas:
    """A text's glyphs, side by side in one picture.

    `ink` and `colors` are there once `set` has been called.
    """

    ink: Pixels
    colors: Pixels

    def __init__(self, typeface: Typeface) -> None:
        self._typeface = typeface
        self._glyphs: dict[str, Glyph] = {}
        self._bytes = 0
        self._columns: dict[str, Columns] = {}
        # Where two glyphs overlap, the pair of their columns is a further column.
        self._overlaps: dict[tuple[int, int], int] = {}

    def width(self, piece: str) -> int:
        return self._glyph(piece).advance

    @property
    def hints(self) -> tuple[str, ...]:
        """The glyphs' hints. Each comes once, and names the first piece that it is about."""
        first = {glyph.hint: piece for piece, glyph in reversed(self._glyphs.items())}
        return tuple(hint.replace("{}", f'"{piece}"') for hint, piece in first.items() if hint)

    def set(self, lines: list[Line]) -> tuple[list[Columns], list[_Spans]]:
        """The columns of each line, and unless all are of the first span, the span of each."""
        for piece in dict.fromkeys(chain.from_iterable(line.pieces for line in lines)):
            self._glyph(piece)
        self._gather()
        has_spans = any(any(line.spans) for line in lines)
        overlap = self._typeface.is_kerned or any(
            glyph.before or glyph.after for glyph in self._glyphs.values()
        )
        inked = np.asarray(self.ink.any(axis=0))
        all_columns = []
        all_spans = []
        for line in lines:
            pieces, spans = _from_the_left(line)
            if overlap and pieces:
                columns, owners = self._overlapping(pieces, inked)
            else:
                parts = [self._columns[piece] for piece in pieces] or [np.zeros(0, np.int32)]
                columns = np.concatenate(parts)
                if has_spans:
                    owners = _owners(parts)
            gap = self._typeface.letter_gap
            if gap and all(column < len(inked) and not inked[column] for column in columns[-gap:]):
                columns = columns[:-gap]
            all_columns.append(columns)
            if has_spans:
                all_spans.append(np.array(spans, np.uint16)[owners[: len(columns)]])
        self._add_overlaps()
        return all_columns, all_spans

    def _glyph(self, piece: str) -> Glyph:
        if piece not in self._glyphs:
            glyph = self._glyphs[piece] = self._typeface.glyph(piece)
            self._count(glyph.ink.size * (1 if glyph.colors is None else 4))
        return self._glyphs[piece]

    def _count(self, more_bytes: int) -> None:
        self._bytes += more_bytes
        if self._bytes > MAX_ATLAS_BYTES:
            raise TooLarge("The text has too many different characters for its size. Lower `size`.")

    def _gather(self) -> None:
        """Pictures come first, so that letters need no colours kept. A blank column is last."""
        height = self._typeface.face.height
        used = 0
        glyphs = sorted(self._glyphs.items(), key=lambda item: item[1].colors is None)
        for piece, glyph in glyphs:
            self._columns[piece] = np.arange(used, used + glyph.ink.shape[1], dtype=np.int32)
            used += glyph.ink.shape[1]
        inks = [glyph.ink for _, glyph in glyphs]
        self.ink = np.concatenate([*inks, np.zeros((height, 1), np.uint8)], axis=1)
        colors = [glyph.colors for _, glyph in glyphs if glyph.colors is not None]
        self.colors = np.concatenate([*colors, np.zeros((height, 0, 3), np.uint8)], axis=1)

    def _overlapping(
        self, pieces: list[str], inked: NDArray[np.bool_]
    ) -> tuple[Columns, NDArray[np.intp]]:
        """The columns of a line, and the piece that each belongs to."""
        glyphs = [self._glyphs[piece] for piece in pieces]
        parts = [self._columns[piece] for piece in pieces]
        kerning = {pair: self._typeface.kerning(*pair) for pair in set(pairwise(pieces))}
        widths, before, after = np.transpose([(g.ink.shape[1], g.before, g.after) for g in glyphs])
        steps = widths - before - after + [*(map(kerning.get, pairwise(pieces))), 0]
        starts = steps.cumsum() - steps - before
        owners = _owners(parts)
        sources = np.concatenate(parts)
        targets = (starts - starts.min() - (widths.cumsum() - widths))[owners]
        targets += np.arange(len(targets))

        columns = np.full(targets.max(initial=-1) + 1, len(inked) - 1, np.int32)
        owned = np.zeros(len(columns), np.intp)
        shown = inked[sources]
        owners = owners[shown]
        sources = sources[shown]
        targets = targets[shown]
        columns[targets], owned[targets] = sources, owners
        for at in np.flatnonzero(columns[targets] != sources):
            columns[targets[at]] = self._overlap(int(columns[targets[at]]), int(sources[at]))
        return columns, owned

    def _overlap(self, one: int, other: int) -> int:
        if min(one, other) < self.colors.shape[1]:
            return min(one, other)  # a picture covers a letter
        return self._overlaps.setdefault((one, other), self.ink.shape[1] + len(self._overlaps))

    def _add_overlaps(self) -> None:
        if self._overlaps:
            self._count(len(self._overlaps) * len(self.ink))
            self.ink = np.pad(self.ink, ((0, 0), (0, len(self._overlaps))))
            for (one, other), both in self._overlaps.items():
                self.ink[:, both] = np.maximum(self.ink[:, one], self.ink[:, other])


def _from_the_left(line: Line) -> tuple[list[str], list[int]]:
    if isinstance(line.places, range):
        return line.pieces, list(line.spans)
    order = sorted(range(len(line.pieces)), key=line.places.__getitem__)
    return [line.pieces[at] for at in order], [line.spans[at] for at in order]


def _owners(parts: list[Columns]) -> NDArray[np.intp]:
    return np.arange(len(parts)).repeat([*map(len, parts)])
