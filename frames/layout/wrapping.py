"""Word wrap: breaks a line between its words, so that each part fits a width."""

from collections.abc import Iterator

from ..scripts.direction import RIGHT_TO_LEFT
from ..scripts.joining import broken, script_of
from .atlas import Atlas
from .lines import Line


def wrapped(line: Line, atlas: Atlas, room: int) -> Iterator[Line]:
    """Break a line into lines of at most `room` columns. A wider word is broken too."""
    widths = {piece: atlas.width(piece) for piece in set(line.pieces)}
    if long := {piece for piece, width in widths.items() if width > room and script_of(piece)}:
        line = _in_syllables(line, long)
        widths = {piece: atlas.width(piece) for piece in set(line.pieces)}
    pieces = line.pieces

    def part(start: int, end: int) -> Line:
        return Line(pieces[start:end], line.spans[start:end], line.places[start:end], line.is_rtl)

    start = 0  # the first piece of the line that is being filled
    used = 0  # its width so far
    after_space = 0  # the piece after the latest space
    for at, piece in enumerate(pieces):
        while piece != " " and at > start and used + widths[piece] > room:
            cut = after_space if after_space > start else at
            end = cut
            while end > start and pieces[end - 1] == " ":
                end -= 1
            if end > start:
                yield part(start, end)
            start = cut
            used = sum(widths[carried] for carried in pieces[cut:at])
        used += widths[piece]
        if piece == " ":
            after_space = at + 1
    yield part(start, len(pieces))


def _in_syllables(line: Line, words: set[str]) -> Line:
    """Split these words into syllables, so that the line can break inside them."""
    pieces: list[str] = []
    spans: list[int] = []
    places: list[float] = []
    for piece, span, place in zip(line.pieces, line.spans, line.places, strict=True):
        parts = broken(piece) if piece in words else [piece]
        step = (-0.5 if RIGHT_TO_LEFT.search(piece) else 0.5) / len(parts)
        pieces += parts
        spans += [span] * len(parts)
        places += [place + step * number for number in range(len(parts))]
    return Line(pieces, spans, places, line.is_rtl)
