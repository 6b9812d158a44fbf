"""Icons and emoji inside a text."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import regex
from PIL import Image, ImageDraw
from PIL.ImageFont import FreeTypeFont

from ..core.color import luminance
from ..core.content import Pixels
from ..icons.builtin import icon_for_emoji
from ..scripts.characters import EMOJI, ICON
from .face import Glyph, placed
from .freetype import freetype, has_shaper

EMOJI_PX = 12  # a picture that was not drawn dot by dot is a blob below this
EMOJI_FONTS: tuple[str, ...] = ("notocoloremoji", "apple color emoji", "twemojimozilla", "twemoji")
_EMOJI_FONT_SIZES = (109, 96, 64)  # most are bitmaps, which open only at their own size
_ALWAYS_A_PICTURE = regex.compile(r"\p{Emoji_Presentation}(?!\ufe0e)|.[\ufe0f\p{Emoji_Modifier}]")
_STYLE = regex.compile(r"[\ufe0e\ufe0f\p{Emoji_Modifier}]")
_MAX_EMOJI_ASPECT = 1.5


def is_picture(piece: str) -> bool:
    """Whether it can be one. Signs such as ♥ and © are letters in a font that has them."""
    return not piece.isascii() and (piece[0] == ICON or bool(EMOJI.match(piece)))


def is_always_a_picture(piece: str) -> bool:
    return bool(_ALWAYS_A_PICTURE.match(piece))


def unstyled(emoji: str) -> str:
    return _STYLE.sub("", emoji)


def icon_name(emoji: str) -> str | None:
    return icon_for_emoji(unstyled(emoji))


def open_emoji_font(paths: dict[str, str]) -> FreeTypeFont | None:
    for path in (Path(paths[name]) for name in EMOJI_FONTS if name in paths):
        for size in _EMOJI_FONT_SIZES:
            with suppress(OSError):
                return freetype(path, size, shaping=has_shaper())
    return None


def emoji_picture(font: FreeTypeFont, emoji: str, rows: int) -> Pixels | None:
    """Draw an emoji as RGBA, at most `rows` high and wide."""
    if not has_shaper():
        emoji = unstyled(emoji)
    try:
        left, top, right, bottom = map(int, font.getbbox(emoji, mode="RGBA"))
        if bottom <= top or right - left > _MAX_EMOJI_ASPECT * (bottom - top):
            return None  # the font lacks it, or has only the parts that it is made of
        image = Image.new("RGBA", (right - left, bottom - top))
        ImageDraw.Draw(image).text((-left, -top), emoji, font=font, embedded_color=True)
    except OSError:
        return None
    if not (box := image.getbbox()):
        return None
    image = image.crop(box)
    width, height = (max(1, round(side * rows / max(image.size))) for side in image.size)
    return np.asarray(image.resize((width, height), Image.Resampling.LANCZOS))


def picture_glyph(rgba: Pixels, height: int, gap: int, is_mono: bool) -> Glyph:
    inked = np.flatnonzero(rgba[..., 3].any(axis=0))
    if len(inked):
        rgba = rgba[:, inked[0] : inked[-1] + 1]
    cell = np.pad(placed(rgba, (height - len(rgba)) // 2, height), ((0, 0), (0, gap), (0, 0)))
    if not is_mono:
        return Glyph(cell[..., 3], colors=cell[..., :3])
    # As ink, its brightest part is as bright as the letters.
    light = luminance(cell) * (cell[..., 3] / 255)
    return Glyph(np.rint(light * 255 / max(1, light.max())).astype(np.uint8))
