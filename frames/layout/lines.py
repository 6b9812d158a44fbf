"""Text as lines of pieces. A piece is drawn as one: a character, an icon, or a joined word."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby

from ..scripts.characters import ICON, PLACEHOLDER, TERMINAL_STYLE, visible
from ..scripts.direction import RIGHT_TO_LEFT, ordered
from ..scripts.joining import script_of, still_joined, syllables, tidied, tokens
from .spans import Span

# Stands for a right-to-left letter that cannot be put in order. A box is better than a word that
# reads backwards.
UNORDERED = PLACEHOLDER + "\u200f"
_MAX_WORD_SYLLABLES = 24
# A fast path: in a line of only these characters, each one is a piece as it is.
_PLAIN_LATIN = re.compile("[ -~\xa1-\xac\xae-\u024f\u2010-\u2027€]*")


@dataclass(frozen=True)
class Line:
    pieces: list[str]  # in the order in which they are read
    spans: Sequence[int]  # the number of the span that each piece belongs to
    places: Sequence[float]  # sort keys that put the pieces in order from left to right
    is_rtl: bool = False


def lines_of(text: str | Sequence[Span], *, keep_indent: bool = False) -> list[Line]:
    """Split a text into lines, at least one. White space around the whole text is dropped."""
    spans = [Span.model_construct(text=text)] if isinstance(text, str) else text
    typed = [
        ICON * bool(span.icon) + TERMINAL_STYLE.sub("", span.text).replace(ICON, PLACEHOLDER)
        for span in spans
    ]
    ends = list(accumulate(map(len, typed)))
    whole = "".join(typed).rstrip().splitlines(keepends=True)
    rows = [row.rstrip() for row in whole]
    first = next((number for number, row in enumerate(rows) if row), 0)
    indents = (len(row) - len(row.lstrip(" \t")) for row in rows if row)
    indent = 0 if keep_indent else min(indents, default=0)
    starts = list(accumulate(map(len, whole), initial=indent))
    lines = [
        _line(row[indent:], start, spans, lambda offset: bisect_right(ends, offset))
        for row, start in zip(rows[first:], starts[first:], strict=False)
    ]
    return lines or [Line([], (), ())]


def _line(row: str, start: int, spans: Sequence[Span], span_at: Callable[[int], int]) -> Line:
    if len(spans) == 1 and _PLAIN_LATIN.fullmatch(row):
        return Line(list(row), bytes(len(row)), range(len(row)))
    typed: list[str] = []
    numbers: list[int] = []
    for token in tokens(row):
        cut = _parts(token, start, span_at) if script_of(token) else [(token, span_at(start))]
        typed += [part for part, _ in cut]
        numbers += [number for _, number in cut]
        start += len(token)

    places: Sequence[int] = range(len(typed))
    is_rtl = False
    if RIGHT_TO_LEFT.search(row):
        if order := ordered(typed):
            places, typed, is_rtl = order
        else:
            typed = [UNORDERED if _is_rtl_letter(piece) else piece for piece in typed]

    shown = {
        piece: piece if piece == UNORDERED or script_of(piece) else visible(piece)
        for piece in set(typed)
    }
    kept = [at for at, piece in enumerate(typed) if shown[piece]]
    pieces = [
        f"{ICON}{spans[numbers[at]].icon}" if typed[at][0] == ICON else shown[typed[at]]
        for at in kept
    ]
    return Line(pieces, [numbers[at] for at in kept], [places[at] for at in kept], is_rtl)


def _parts(word: str, start: int, span_at: Callable[[int], int]) -> list[tuple[str, int]]:
    """Split a word of a joined script into pieces, and give each with its span's number.

    It is split where the span changes, and after 24 syllables: Thai has no spaces between words.
    """
    units = syllables(word)
    offsets = list(accumulate(map(len, units), initial=start))
    groups = groupby(
        range(len(units)), lambda at: (span_at(offsets[at]), at // _MAX_WORD_SYLLABLES)
    )
    parts = {key: "".join(tidied(units[at]) for at in group) for key, group in groups}
    return list(zip(still_joined([*parts.values()]), (span for span, _ in parts), strict=True))


def _is_rtl_letter(piece: str) -> bool:
    return any(c.isalpha() and unicodedata.bidirectional(c) in ("R", "AL") for c in piece)
