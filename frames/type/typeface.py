"""Fonts by name, and a glyph for every character by falling back from font to font."""

from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property

import numpy as np

from ...config.errors import UserError
from ...config.settings import Settings
from ..core.content import Pixels
from .characters import substitutes
from .face import Face, placed
from .font_files import FontFile, font_paths
from .pixel_font import PIXEL_FONTS, PLACEHOLDER, PixelFace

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
_LEAST_OUTLINE_PX = 8

# A font file, the name of a built-in font, or None for whichever built-in font fits.
Font = FontFile | str | None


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


def least_height(font: Font) -> int:
    """The smallest size at which a font is as it was drawn, or can be read."""
    if isinstance(font, FontFile):
        return font.least_height or _LEAST_OUTLINE_PX
    return PIXEL_FONTS[font] if font else min(PIXEL_FONTS.values())


def _face(font: Font, size: int) -> Face:
    return font.face(size) if isinstance(font, FontFile) else PixelFace.fitting(size, font)


@dataclass(frozen=True)
class Typeface:
    """A font at a size, with its fallbacks. They are opened only when a character needs them."""

    font: Font
    size: int
    settings: Settings

    @cached_property
    def face(self) -> Face:
        return _face(self.font, self.size)

    @property
    def letter_gap(self) -> int:
        """The blank columns that end a glyph, and that a line need not end with."""
        return self.face.factor if isinstance(self.face, PixelFace) else 0

    @property
    def line_gap(self) -> int:
        """Needed only where there is no row for descenders to part the lines."""
        return self.letter_gap if self.face.baseline == self.face.height else 0

    def glyph(self, character: str) -> Pixels:
        if character == PLACEHOLDER:
            return self._placeholder
        ink = self.face.glyph(character)
        if ink is None:
            ink = self._nearest(character, [self.face, *self._fitting])
        if ink is None:
            ink = self._nearest(character, [*self._shrunk, self.face, *self._fitting])
        return self._placeholder if ink is None else ink

    def _nearest(self, character: str, faces: list[Face]) -> Pixels | None:
        for face in faces:
            if (ink := self._borrowed(face, character)) is not None:
                return ink
        plainer = substitutes(character)
        parts = [part for other in plainer if (part := self._nearest(other, faces)) is not None]
        return np.hstack(parts) if parts and len(parts) == len(plainer) else None

    def _borrowed(self, face: Face, character: str) -> Pixels | None:
        if (ink := face.glyph(character)) is None:
            return None
        top = min(max(0, self.face.baseline - face.baseline), self.face.height - face.height)
        return placed(ink, top, self.face.height)

    @cached_property
    def _placeholder(self) -> Pixels:
        face = self.face if isinstance(self.face, PixelFace) else _face(None, self.face.height)
        ink = self._borrowed(face, PLACEHOLDER)
        assert ink is not None  # every built-in font has it
        return ink

    @cached_property
    def _fallbacks(self) -> list[Font]:
        try:
            fonts: list[Font] = [find_font(n, self.settings) for n in self.settings.fonts.fallback]
        except UserError as error:
            raise UserError(f"fonts.fallback in the settings: {error}") from None
        fonts.append(None)
        paths = font_paths(self.settings.fonts.dir)
        for name in COMMON_FALLBACKS:
            with suppress(KeyError, UserError):  # nobody asked for these
                fonts.append(FontFile.open(paths[name]))
        return fonts

    @cached_property
    def _fitting(self) -> list[Face]:
        height = self.face.height
        return [_face(font, height) for font in self._fallbacks if least_height(font) <= height]

    @cached_property
    def _shrunk(self) -> list[Face]:
        """Bitmap fonts at down to half their size: blurred, but better than a placeholder."""
        height = self.face.height
        return [
            font.face(height)
            for font in self._fallbacks
            if isinstance(font, FontFile) and height < (font.least_height or 0) <= 2 * height
        ]
