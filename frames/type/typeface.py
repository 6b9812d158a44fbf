"""Fonts by name, and a glyph for every piece of a text by falling back from font to font."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from itertools import chain
from pathlib import Path

import numpy as np
import regex
from PIL.ImageFont import FreeTypeFont

from ...config.errors import UserError
from ...config.settings import Settings
from ..core.content import Pixels, Stage
from ..icons.builtin import builtin_icon
from . import pictures, remedies
from .characters import ICON, PLACEHOLDER, substitutes
from .face import Face, Glyph, placed
from .file_face import FileFace, reading
from .font_files import FontFile, font_paths
from .lines import UNORDERED
from .pixel_font import PIXEL_FONTS, PixelFace
from .scripts import script_of, syllables

# Tried last, where they are installed.
COMMON_FALLBACKS = (
    "unifont",
    "12x13ja",
    "misaki_gothic",
    "NotoSansCJK-Regular",
    "wqy-microhei",
    "unifont_upper",
    "5x8",
    "5x7",
    "DejaVuSans",
)
# Tried before those for a script that needs shaping.
_SCRIPT_FONTS = ("NotoSans{}-Regular", "NotoSerif{}-Regular", "Lohit-{}")
_LEAST_OUTLINE_PX = 8
_ICON_PX = 7
_FALLBACK_PX = 16  # what Chinese, Japanese, Korean and the shaped scripts need
_HEBREW_POINTS = regex.compile(r"(?<=\p{Hebrew})\p{M}+")

# A font file, the name of a built-in font, or None for whichever built-in font fits.
Font = FontFile | str | None
# From an icon's name and a number of rows to RGBA.
IconSource = Callable[[str, int], Pixels]


def font_names(settings: Settings) -> list[str]:
    """Every name that `font` takes: the built-in fonts, then the files."""
    files = (name for name in font_paths(settings.fonts.dir) if name.lower() not in PIXEL_FONTS)
    return [*PIXEL_FONTS, *sorted(files, key=str.lower)]


def find_font(name: str, settings: Settings) -> FontFile | str:
    wanted = name.strip().lower()
    if wanted in PIXEL_FONTS:
        return wanted
    folder = settings.fonts.dir
    for known, path in font_paths(folder).items():
        if wanted == known.lower():
            return FontFile.open(path)
    names = {known.lower(): known for known in font_names(settings)}
    nearest = get_close_matches(wanted.rpartition("/")[2].partition(".")[0], names, 1, 0.5)
    advice = f"Did you mean {names[nearest[0]]}? " if nearest else ""
    if folder and not folder.is_dir():
        advice += f"fonts.dir is {folder}, which is not a folder. "
    raise UserError(f"There is no font named {name!r}. {advice}`tlcmatrix fonts` lists them all.")


def least_height(font: Font, pieces: Collection[str]) -> int:
    """The smallest size at which a font is as it was drawn, or can be read."""
    if isinstance(font, FontFile):
        return font.least_height(pieces) or _LEAST_OUTLINE_PX
    return PIXEL_FONTS[font] if font else min(PIXEL_FONTS.values())


@dataclass(frozen=True)
class Typeface:
    """A font at a size, with its fallbacks. They are opened only when a piece needs them."""

    font: Font
    size: int
    stage: Stage
    pieces: frozenset[str]  # what the line must have room for
    span_icon: IconSource | None = None
    _faces: dict[Font, tuple[int, Face | None]] = field(default_factory=dict)
    _fonts: dict[str, Font] = field(default_factory=dict)
    _own: set[str] = field(default_factory=set)
    _kerning: dict[tuple[str, str], int] = field(default_factory=dict)

    @cached_property
    def face(self) -> Face:
        return self._face(self.font, self.size)

    @property
    def letter_gap(self) -> int:
        """The blank columns that end a glyph, and that a line need not end with."""
        return self.face.factor if isinstance(self.face, PixelFace) else 0

    @property
    def line_gap(self) -> int:
        """Needed only where there is no row for descenders to part the lines."""
        return self.letter_gap if self.face.baseline == self.face.height else 0

    @property
    def is_kerned(self) -> bool:
        return isinstance(self.face, FileFace) and self.face.strike.can_shape

    def kerning(self, left: str, right: str) -> int:
        """Between two pieces that `glyph` has drawn."""
        if (left, right) not in self._kerning:
            columns = 0
            if isinstance(self.face, FileFace) and {left, right} <= self._own:
                with reading(self.face.path):
                    columns = self.face.strike.kerning(left, right)
            self._kerning[left, right] = columns
        return self._kerning[left, right]

    def height_to_borrow(self) -> int:
        """The least height at which what the font itself lacks can be made out."""
        letters = (piece for piece in self.pieces if piece[0].isalpha() or script_of(piece))
        if any(self._from_own_face(piece) is None for piece in letters):
            return _FALLBACK_PX
        height = 0
        for piece in filter(pictures.is_picture, self.pieces):
            if piece[0] == ICON or not self._is_sign(piece):
                is_icon = piece[0] == ICON or pictures.icon_name(piece)
                height = max(
                    height, _ICON_PX if is_icon else pictures.EMOJI_PX * bool(self._emoji_font)
                )
        return height

    def glyph(self, piece: str) -> Glyph:
        if piece[0] == ICON and self.span_icon:
            return self._picture(self.span_icon(piece[1:], self.face.height))
        if piece in (PLACEHOLDER, UNORDERED):
            return self._boxes(1, remedies.EXTRA if piece == UNORDERED else None)
        glyph = self._emoji(piece) if pictures.is_picture(piece) else self._letters(piece)
        if glyph:
            return glyph
        count = len(syllables(piece)) if script_of(piece) else 1
        return self._boxes(count, remedies.for_missing(piece, self._paths, self.face.height))

    def _letters(self, piece: str) -> Glyph | None:
        return (
            self._from_own_face(piece)
            or self._nearest(piece, shrunk=False)
            or self._nearest(piece, shrunk=True)
        )

    def _from_own_face(self, piece: str) -> Glyph | None:
        if glyph := self.face.glyph(piece):
            if len(piece) == 1 and piece < "\u0590":  # from Hebrew on, pairs are not so simple
                self._own.add(piece)
            return glyph
        # Hebrew reads well without its points, and badly with each letter from another font.
        bare = _HEBREW_POINTS.sub("", piece)
        return self.face.glyph(bare) if bare != piece else None

    def _is_sign(self, piece: str) -> bool:
        return not pictures.is_always_a_picture(piece) and bool(self.face.glyph(piece[0]))

    def _emoji(self, piece: str) -> Glyph | None:
        if self._is_sign(piece):
            return self.face.glyph(piece[0])
        height, name = self.face.height, pictures.icon_name(piece)
        if name and height >= _ICON_PX:
            return self._picture(self._icon(name))
        font = self._emoji_font if height >= pictures.EMOJI_PX else None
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
        is_mono = self.stage.settings.panel.color == "mono"
        rgba = builtin_icon(name, self.face.height, is_mono)
        assert rgba is not None  # the name is from the same drawings
        return rgba

    def _picture(self, rgba: Pixels) -> Glyph:
        height, is_mono = self.face.height, self.stage.settings.panel.color == "mono"
        return pictures.picture_glyph(rgba, height, self.letter_gap or -(-height // 16), is_mono)

    def _nearest(self, piece: str, *, shrunk: bool) -> Glyph | None:
        script = script_of(piece)
        faces: Iterable[Face] = chain([self.face], self._fallbacks(script, shrunk=False))
        if shrunk:
            faces = chain(self._fallbacks(script, shrunk=True), faces)
        for face in faces:
            if glyph := self._borrowed(face, piece):
                return glyph
        plainer = [] if script else substitutes(piece)
        parts = [part.ink for other in plainer if (part := self._nearest(other, shrunk=shrunk))]
        return Glyph(np.hstack(parts)) if parts and len(parts) == len(plainer) else None

    def _borrowed(self, face: Face, piece: str) -> Glyph | None:
        if (glyph := face.glyph(piece)) is None:
            return None
        top = min(max(0, self.face.baseline - face.baseline), self.face.height - face.height)
        return glyph._replace(ink=placed(glyph.ink, top, self.face.height))

    def _boxes(self, count: int, remedy: str | None) -> Glyph:
        face = self.face if isinstance(self.face, PixelFace) else self._face(None, self.face.height)
        box = self._borrowed(face, PLACEHOLDER)
        assert box  # every built-in font has it
        return Glyph(np.tile(box.ink, count), remedy=remedy)

    def _face(self, font: Font, size: int) -> Face:
        if isinstance(font, FontFile):
            return font.face(size, self.pieces)
        return PixelFace.fitting(size, font)

    def _fallbacks(self, script: str | None, *, shrunk: bool) -> Iterator[Face]:
        """Those that fit the line; or else bitmap fonts at down to half their size, blurred."""
        height = self.face.height
        for font in self._fallback_fonts(script):
            if font not in self._faces:
                least = least_height(font, self.pieces)
                is_bitmap = isinstance(font, FontFile) and font.bitmaps
                serves = least <= (2 * height if is_bitmap else height)
                self._faces[font] = least, self._face(font, height) if serves else None
            least, face = self._faces[font]
            if face and (least > height) == shrunk:
                yield face

    def _fallback_fonts(self, script: str | None) -> Iterator[Font]:
        yield from self._named_fallbacks
        yield None
        special = [name.format(script).lower() for name in _SCRIPT_FONTS] if script else []
        common = [name.lower() for name in COMMON_FALLBACKS]
        # Arabic joins well in bitmap fonts, which are the sharper.
        for name in [*common, *special] if script == "Arabic" else [*special, *common]:
            if name not in self._fonts:
                self._fonts[name] = None
                with suppress(KeyError, UserError):  # nobody asked for these
                    self._fonts[name] = FontFile.open(self._paths[name])
            if self._fonts[name]:
                yield self._fonts[name]

    @cached_property
    def _named_fallbacks(self) -> list[Font]:
        settings = self.stage.settings
        try:
            return [find_font(name, settings) for name in settings.fonts.fallback]
        except UserError as error:
            raise UserError(f"fonts.fallback in the settings: {error}") from None

    @cached_property
    def _paths(self) -> dict[str, Path]:
        found = font_paths(self.stage.settings.fonts.dir)
        return {name.lower(): path for name, path in found.items()}

    @cached_property
    def _emoji_font(self) -> FreeTypeFont | None:
        return pictures.open_emoji_font(self._paths)
