"""What to install or change so that a piece of text is more than a box."""

from collections.abc import Container

from ..scripts.joining import script_of
from .freetype import has_shaper
from .pictures import EMOJI_FONTS, EMOJI_PX, is_picture

EXTRA = "Install the extra `languages`: pip install 'tlcmatrix[languages]'."
UNORDERED = f"Right-to-left letters show as boxes. {EXTRA}"
_LEAST_BORROWED_PX = 8
_OWN_FONT = "Put a font that has it into fonts.dir, and name it in fonts.fallback."


def too_small(script: str, height: int, least_px: int) -> str:
    return f"{script} is hard to read in a line of {height} pixels. Give it {least_px} or more."


def unused(file_name: str) -> str:
    return f"The font {file_name} has none of these letters, so another draws them."


def for_missing(piece: str, fonts: Container[str], height: int) -> str:
    """Return the hint for a piece that no font has, with {} in the piece's place.

    `fonts` has the names of those that are installed, in small letters.
    """
    return f"A box stands for {{}}. {_remedy(piece, fonts, height)}"


def _remedy(piece: str, fonts: Container[str], height: int) -> str:
    script = script_of(piece)
    least_px = EMOJI_PX if is_picture(piece) else _LEAST_BORROWED_PX
    if height < least_px:
        return f"It needs a line of {least_px} pixels or more, and this one has {height}."
    if is_picture(piece):
        package = "fonts-noto-color-emoji"
        names = EMOJI_FONTS
    elif script and (script != "Arabic" or "unifont" in fonts):
        package = "fonts-noto-core"
        names = (f"notosans{script.lower()}-regular", f"notoserif{script.lower()}-regular")
    else:
        package = "xfonts-unifont"
        names = ("unifont",)
    packages = [] if any(name in fonts for name in names) else [package]
    if package != "xfonts-unifont" and not has_shaper():
        packages.append("libfribidi0")
    if not packages:
        return _OWN_FONT
    restart = ", and restart tlcmatrix" * ("libfribidi0" in packages)
    return f"Install what it needs with `sudo apt install {' '.join(packages)}`{restart}."
