"""A glyph for every piece of a text, by falling back from font to font."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

import numpy as np
import regex

from ..core.content import Pixels, Stage
from ..fonts import pictures, remedies
from ..fonts.face import Face, Glyph, placed
from ..fonts.file_face import FileFace, reading
from ..fonts.font_choice import Fallbacks, Font, least_height
from ..fonts.font_files import FontFile
from ..fonts.pixel_font import PIXEL_FONTS, PixelFace
from ..icons.builtin import builtin_icon
from ..scripts.characters import ICON, PLACEHOLDER, substitutes
from ..scripts.joining import script_of, syllables
from .lines import UNORDERED, Line

_ICON_PX = 7
_SHAPED_PX = 12  # below this, an outline font loses the dots and marks that tell letters apart
_FALLBACK_PX = 16  # what Chinese, Japanese, Korean and the shaped scripts need
_HEBREW_POINTS = regex.compile(r"(?<=\p{Hebrew})\p{M}+")

# From an icon's name and a number of rows to RGBA.
IconSource = Callable[[str, int], Pixels]


def _is_sign(piece: str, face: Face) -> bool:
    """Whether what could be a picture is a letter of this face, as ♥ and © are."""
    is_picture = piece[0] == ICON or pictures.is_always_a_picture(piece)
    return not is_picture and bool(face.glyph(piece[0]))


@dataclass(frozen=True)
class Typeface:
    """A font at a size, with its fallbacks."""

    font: Font
    size: int
    stage: Stage
    pieces: frozenset[str]  # what the line must have room for
    fallbacks: Fallbacks
    span_icon: IconSource | None = None
    _faces: dict[Font, tuple[int, Face | None]] = field(default_factory=dict)
    _glyphs: dict[str, Glyph] = field(default_factory=dict)
    _own: set[str] = field(default_factory=set)
    _kerning: dict[tuple[str, str], int] = field(default_factory=dict)

    @cached_property
    def face(self) -> Face:
        face = self._face(self.font, self.size)
        if isinstance(face, PixelFace) and face.height < self.size and self._wants_rows(face):
            return replace(face, spare=self.size - face.height)
        return face

    @property
    def letter_gap(self) -> int:
        """The blank columns that end a glyph, and that a line need not end with."""
        return self.face.factor if isinstance(self.face, PixelFace) else 0

    @property
    def line_gap(self) -> int:
        """The blank rows between lines. They are needed only where descenders have no row."""
        return self.letter_gap if self.face.baseline == self.face.height else 0

    @cached_property
    def is_kerned(self) -> bool:
        return isinstance(self.face, FileFace) and self.face.strike.can_shape

    def arranged(self, lines: list[Line]) -> list[Line]:
        """Return the lines in the pieces that this typeface draws."""
        return lines

    def kerning(self, left: str, right: str) -> int:
        """Return the columns to add between two pieces that `glyph` has drawn."""
        if (left, right) not in self._kerning:
            columns = 0
            if isinstance(self.face, FileFace) and {left, right} <= self._own:
                with reading(self.face.path):
                    columns = self.face.strike.kerning(left, right)
            self._kerning[left, right] = columns
        return self._kerning[left, right]

    def least_height(self) -> int:
        """Return the least height at which every piece can be made out, from any font."""
        height = least_height(self.font, self.pieces)
        for piece in self.pieces:
            if pictures.is_picture(piece):
                height = max(height, self._picture_height(piece, self.face))
            elif piece.isascii() and isinstance(self.face, PixelFace):
                continue
            elif (piece[0].isalpha() or script_of(piece)) and not self._from_own_face(piece):
                return max(height, _FALLBACK_PX)
            elif script_of(piece):
                is_outline = isinstance(self.face, FileFace) and self.face.strike.is_outline
                height = max(height, _SHAPED_PX if is_outline else PIXEL_FONTS["pixel7"])
        return height

    def _picture_height(self, piece: str, face: Face) -> int:
        if _is_sign(piece, face):
            return 0
        if piece[0] == ICON or pictures.icon_name(piece):
            return _ICON_PX
        return pictures.EMOJI_PX if self.fallbacks.emoji_font else 0

    def _wants_rows(self, face: PixelFace) -> bool:
        """Whether something is drawn to any size, and so gains from the rows that `face` leaves."""
        return any(
            self._picture_height(piece, face) == pictures.EMOJI_PX <= self.size
            if pictures.is_picture(piece)
            else script_of(piece) and not face.glyph(piece)
            for piece in self.pieces
        )

    def glyph(self, piece: str) -> Glyph:
        if piece not in self._glyphs:
            self._glyphs[piece] = self._found(piece)
        return self._glyphs[piece]

    def _found(self, piece: str) -> Glyph:
        if piece.isascii() and not self.is_kerned and (plain := self.face.glyph(piece)):
            return plain
        if piece[0] == ICON and self.span_icon:
            return self._picture(self.span_icon(piece[1:], self.face.height))
        if piece in (PLACEHOLDER, UNORDERED):
            return self._boxes(1, remedies.UNORDERED if piece == UNORDERED else None)
        glyph = self._emoji(piece) if pictures.is_picture(piece) else self._letters(piece)
        if glyph:
            return glyph._replace(hint=glyph.hint or self._hint_if_unused)
        count = len(syllables(piece)) if script_of(piece) else 1
        hint = remedies.for_missing(piece, self.fallbacks.paths, self.face.height)
        return self._boxes(count, hint)

    @cached_property
    def _hint_if_unused(self) -> str | None:
        """Say so if the font that was named gives none of the text's letters."""
        letters = [piece for piece in self.pieces if piece[0].isalnum()]
        if not isinstance(self.font, FontFile) or not letters:
            return None
        is_used = any(self._from_own_face(piece) for piece in letters)
        return None if is_used else remedies.unused(self.font.path.name)

    def _letters(self, piece: str) -> Glyph | None:
        return (
            self._from_own_face(piece)
            or self._nearest(piece, shrunk=False)
            or self._nearest(piece, shrunk=True)
        )

    def _from_own_face(self, piece: str) -> Glyph | None:
        if glyph := self._from(self.face, piece):
            if len(piece) == 1 and piece < "\u0590":  # from Hebrew on, pairs are not so simple
                self._own.add(piece)
            return glyph
        # Hebrew reads well without its points, and badly with each letter from another font.
        bare = _HEBREW_POINTS.sub("", piece)
        return self.face.glyph(bare) if bare != piece else None

    def _emoji(self, piece: str) -> Glyph | None:
        if _is_sign(piece, self.face):
            return self.face.glyph(piece[0])
        height = self.face.height
        name = pictures.icon_name(piece)
        if name and height >= _ICON_PX:
            return self._picture(self._icon(name))
        font = self.fallbacks.emoji_font if height >= pictures.EMOJI_PX else None
        if font and (rgba := pictures.emoji_picture(font, piece, height)) is not None:
            return self._picture(rgba)
        if glyph := self.face.glyph(piece[0]):
            return glyph
        if name:
            return self._picture(self._icon(name))
        # Shrunk or drawn so small, another font's emoji would be a smudge.
        is_plain = not pictures.is_always_a_picture(piece)
        is_clear = height >= pictures.EMOJI_PX and len(pictures.unstyled(piece)) == 1
        return self._letters(piece[0]) if is_plain or is_clear else None

    def _icon(self, name: str) -> Pixels:
        is_mono = self.stage.settings.panel.is_mono
        rgba = builtin_icon(name, self.face.height, is_mono)
        assert rgba is not None  # the name is from the same drawings
        return rgba

    def _picture(self, rgba: Pixels) -> Glyph:
        height = self.face.height
        is_mono = self.stage.settings.panel.is_mono
        return pictures.picture_glyph(rgba, height, self.letter_gap or -(-height // 16), is_mono)

    def _nearest(self, piece: str, *, shrunk: bool) -> Glyph | None:
        script = script_of(piece)
        faces: Iterable[Face] = chain([self.face], self._others(script, shrunk=False))
        if shrunk:
            faces = chain(self._others(script, shrunk=True), faces)
        for face in faces:
            if glyph := self._borrowed(face, piece):
                return glyph
        plainer = [] if script else substitutes(piece)
        parts = [part.ink for other in plainer if (part := self._nearest(other, shrunk=shrunk))]
        return Glyph(np.hstack(parts)) if parts and len(parts) == len(plainer) else None

    def _borrowed(self, face: Face, piece: str) -> Glyph | None:
        if (glyph := self._from(face, piece)) is None:
            return None
        top = min(max(0, self.face.baseline - face.baseline), self.face.height - face.height)
        return glyph._replace(ink=placed(glyph.ink, top, self.face.height))

    def _from(self, face: Face, piece: str) -> Glyph | None:
        glyph = face.glyph(piece)
        if glyph and isinstance(face, FileFace) and face.height < _SHAPED_PX:
            is_scaled = face.strike.is_outline or face.height < face.rows
            if is_scaled and (script := script_of(piece)):
                return glyph._replace(hint=remedies.too_small(script, face.height, _SHAPED_PX))
        return glyph

    def _boxes(self, count: int, hint: str | None) -> Glyph:
        face = self.face if isinstance(self.face, PixelFace) else self._face(None, self.face.height)
        box = self._borrowed(face, PLACEHOLDER)
        assert box  # every built-in font has it
        return Glyph(np.tile(box.ink, count), hint=hint)

    def _face(self, font: Font, size: int) -> Face:
        if isinstance(font, FontFile):
            return font.face(size, self.pieces, is_fallback=font is not self.font)
        return PixelFace.fitting(size, font)

    def _others(self, script: str | None, *, shrunk: bool) -> Iterator[Face]:
        """Yield the fallback faces that fit the line.

        With `shrunk`, yield the bitmap fonts that fit only at down to half their size, blurred.
        """
        height = self.face.height
        for font in self.fallbacks.fonts(script):
            if font not in self._faces:
                least = least_height(font, self.pieces)
                is_bitmap = isinstance(font, FontFile) and font.bitmaps
                serves = least <= (2 * height if is_bitmap else height)
                self._faces[font] = least, self._face(font, height) if serves else None
            least, face = self._faces[font]
            if face and (least > height) == shrunk:
                yield face
