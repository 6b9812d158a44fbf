"""Fonts by name, and those to try for what the named one lacks."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property
from pathlib import Path

from PIL.ImageFont import FreeTypeFont

from ...config.errors import UserError
from ...config.settings import Settings
from .font_files import FontFile, font_paths
from .pictures import open_emoji_font
from .pixel_font import PIXEL_FONTS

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

# A font file, the name of a built-in font, or None for whichever built-in font fits.
Font = FontFile | str | None


def font_names(settings: Settings) -> list[str]:
    """Return every name that `font` takes: the built-in fonts, then the files."""
    files = (name for name in font_paths(settings.fonts.dir) if name.lower() not in PIXEL_FONTS)
    return [*PIXEL_FONTS, *sorted(files, key=str.lower)]


def find_font(name: str, settings: Settings) -> FontFile | str:
    wanted = name.strip().lower()
    if wanted in PIXEL_FONTS:
        return wanted
    folder = settings.fonts.dir
    for known, path in font_paths(folder).items():
        if wanted == known.lower():
            return FontFile.open(Path(path))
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
class Fallbacks:
    """Each is looked for and opened only when a piece of text needs it."""

    settings: Settings
    _opened: dict[str, Font] = field(default_factory=dict)

    def fonts(self, script: str | None) -> Iterator[Font]:
        """Yield the fallback fonts in the order to try them. None is the built-in font."""
        yield from self._named
        yield None
        special = [name.format(script).lower() for name in _SCRIPT_FONTS] if script else []
        common = [name.lower() for name in COMMON_FALLBACKS]
        # Arabic joins well in bitmap fonts, which are the sharper.
        for name in [*common, *special] if script == "Arabic" else [*special, *common]:
            if name not in self._opened:
                self._opened[name] = None
                with suppress(KeyError, UserError):  # nobody asked for these
                    self._opened[name] = FontFile.open(Path(self.paths[name]))
            if self._opened[name]:
                yield self._opened[name]

    @cached_property
    def _named(self) -> list[Font]:
        try:
            return [find_font(name, self.settings) for name in self.settings.fonts.fallback]
        except UserError as error:
            raise UserError(f"fonts.fallback in the settings: {error}") from None

    @cached_property
    def paths(self) -> dict[str, str]:
        found = font_paths(self.settings.fonts.dir)
        return {name.lower(): path for name, path in found.items()}

    @cached_property
    def emoji_font(self) -> FreeTypeFont | None:
        return open_emoji_font(self.paths)
