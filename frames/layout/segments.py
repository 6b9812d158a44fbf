"""Text on seven-segment digits: one line, in which a point shares the digit before it."""

from functools import cached_property

from ..core.content import Stage
from ..fonts.face import Glyph
from ..fonts.font_choice import Fallbacks
from ..fonts.segment_font import POINTS, SegmentFace
from ..scripts.characters import ICON
from .lines import Line
from .typeface import Typeface


class SegmentTypeface(Typeface):
    """The typeface of seven-segment digits. It has one size, and borrows from no other font."""

    @classmethod
    def on(cls, stage: Stage) -> "SegmentTypeface":
        return cls(None, SegmentFace.height, stage, frozenset(), Fallbacks(stage.settings))

    @cached_property
    def face(self) -> SegmentFace:
        return SegmentFace()

    def glyph(self, piece: str) -> Glyph:
        return self.face.glyph(piece)

    def arranged(self, lines: list[Line]) -> list[Line]:
        pieces: list[str] = []
        spans: list[int] = []
        for line in lines:
            gap = [(" ", 0)] if pieces else []
            for piece, span in [*gap, *zip(line.pieces, line.spans, strict=True)]:
                if piece in POINTS and pieces and pieces[-1][-1] not in POINTS:
                    pieces[-1] += piece
                elif not piece.startswith(ICON):
                    pieces.append(piece)
                    spans.append(span)
        return [Line(pieces, spans, range(len(pieces)))]
