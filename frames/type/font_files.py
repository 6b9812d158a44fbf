"""BDF, PCF, TrueType and OpenType fonts: found by name, and drawn by FreeType."""

import gzip
import os
import re
import zlib
from codecs import BOM_UTF8
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from io import BytesIO
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from PIL.ImageFont import FreeTypeFont, Layout

from ...config.errors import UserError
from ..core.content import Pixels
from .face import enlarged

SYSTEM_FOLDERS = (
    Path("/usr/local/share/fonts"),
    Path("/usr/share/fonts"),
    Path("/Library/Fonts"),
    Path("/System/Library/Fonts"),
)
_FONT_FILE = re.compile(r"([^.].*?)(_unicode)?\.(bdf|pcf|otb|ttf|ttc|otf)(\.gz)?", re.IGNORECASE)
# X11 ships each font again in every old 8-bit encoding.
_OLD_ENCODING = re.compile(r"[-_](iso-?8859|koi8|jisx|cp\d{3}|ibm-?\d{3}|pt154)", re.IGNORECASE)
_X11_NOT_UNICODE = re.compile(r"^(\S+\.pcf\S*) (?!.*-iso(?:10646|8859)-1$)", re.M | re.I)
_UNICODE_CHARSET = re.compile(rb"ISO(10646|8859|646)", re.IGNORECASE)
_BDF_PLAIN_CHARSET = re.compile(rb'CHARSET_REGISTRY +"(FontSpecific|ASCII|Unicode|)"', re.I)
_MAX_UNZIPPED_BYTES = 32 * 2**20
_MAX_COPIED_BYTES = 8 * 2**20
_BITMAP_SIZES = (16, *range(1, 16), *range(17, 129))  # Unifont, slow to open, is 16
_NO_BITMAP_SIZE = 997
_SMOOTH_FROM_PX = 20  # below this, grey edges only blur
_CROPPED_ROWS = 2
_MAX_GLYPH_ASPECT = 4
_TALL_AND_DEEP = "ÉÅbgjp"
_NOT_A_CHARACTER = "\uffff"


def font_paths(own_folder: Path | None) -> dict[str, Path]:
    """Font files by name. The user's folder wins over the system's, a bitmap over an outline."""
    found: dict[str, tuple[str, Path]] = {}
    for folder in (own_folder, *SYSTEM_FOLDERS) if own_folder else SYSTEM_FOLDERS:
        listed = [
            (match[3].lower() not in ("bdf", "pcf"), match[1], Path(parent, name))
            for parent, _, names in os.walk(folder)
            for name in sorted({*names} - _not_unicode(Path(parent)))
            if (match := _FONT_FILE.fullmatch(name)) and name.isprintable()
            if folder == own_folder or not _OLD_ENCODING.search(name)
        ]
        for _, name, path in sorted(listed):
            found.setdefault(name.lower(), (name, path))
    return dict(found.values())


def _not_unicode(folder: Path) -> set[str]:
    """By X11's index of the folder: cursors, and fonts in older Asian encodings."""
    try:
        return set(_X11_NOT_UNICODE.findall((folder / "fonts.dir").read_text("latin-1")))
    except OSError:
        return set()


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except PermissionError:
        raise UserError(f"The font file {path} may not be read. Allow it with chmod a+r.") from None
    except (OSError, EOFError, ValueError, zlib.error, Image.DecompressionBombError) as error:
        raise UserError(
            f"The font file {path} is damaged or is not a font ({error}). "
            "Replace it, or name another font."
        ) from None


@dataclass(frozen=True)
class FontFile:
    path: Path
    bitmaps: tuple[FreeTypeFont, ...]  # one for each size, smallest first; none in an outline font

    @classmethod
    def open(cls, path: Path) -> "FontFile":
        with _reading(path):
            status = path.stat()
            return cls(path, _bitmaps(path, (status.st_mtime_ns, status.st_size)))

    @property
    def least_height(self) -> int | None:
        """None for an outline font, which has any height."""
        return sum(self.bitmaps[0].getmetrics()) if self.bitmaps else None

    def face(self, size: int) -> "FileFace":
        """The tallest within `size`. A bitmap that is too tall loses its edges, or is shrunk."""
        with _reading(self.path):
            return self._bitmap_face(size) if self.bitmaps else self._outline_face(size)

    def _bitmap_face(self, size: int) -> "FileFace":
        def rank(font: FreeTypeFont) -> tuple[int, int]:
            rows = max(1, sum(font.getmetrics()))
            return size // rows * rows, rows if rows <= size else -rows

        font = max(self.bitmaps, key=rank)
        ascent, descent = font.getmetrics()
        height, rows = rank(font)[0], abs(rank(font)[1])
        if not height and rows - size <= _CROPPED_ROWS:
            return FileFace(self.path, font, min(ascent, size), size, size)
        return FileFace(self.path, font, ascent, max(1, ascent + descent), height or size)

    def _outline_face(self, size: int) -> "FileFace":
        # Measured by its ink: the line that a font declares wastes rows, which are few.
        source, em = _source(self.path), size
        while True:
            font = _freetype(source, em)
            _, top, _, bottom = map(int, font.getbbox(_TALL_AND_DEEP, mode="1", anchor="ls"))
            if bottom - top <= size or em == 1:
                spare = max(0, size - (bottom - top))
                return FileFace(self.path, font, spare // 2 - top, size, size)
            em = max(1, min(em - 1, em * size // (bottom - top) + 1))


@dataclass(frozen=True)
class FileFace:
    path: Path
    font: FreeTypeFont
    ascent: int  # this and `rows` are as FreeType draws, before scaling to `height`
    rows: int
    height: int

    @property
    def baseline(self) -> int:
        return self.ascent * self.height // self.rows

    def glyph(self, character: str) -> Pixels | None:
        with _reading(self.path):
            parts = [self._drawn(part) for part in character]
            if character != " " and not all(map(self._is_real, character, parts)):
                return None
            ink = parts[0] if len(parts) == 1 else self._drawn(character)
        if self.height >= self.rows:
            return enlarged(ink, self.height // self.rows)
        width = max(1, round(ink.shape[1] * self.height / self.rows))
        shrunk = Image.fromarray(ink).resize((width, self.height), Image.Resampling.BOX)
        # Thin strokes average to half grey, which would look dim beside other glyphs.
        return np.asarray(shrunk.point([min(255, level * 3 // 2) for level in range(256)]))

    def _is_real(self, character: str, ink: Pixels) -> bool:
        # FreeType draws the font's stand-in for a missing character, and does not say so.
        is_stand_in = np.array_equal(ink, self._stand_in) and character != self._stands_in
        return bool(ink.any()) and not is_stand_in

    @cached_property
    def _stands_in(self) -> str | None:
        """In a BDF file the stand-in is a real character: the one named, or else the first."""
        source = getattr(self.font, "font_bytes", b"")
        code = source.startswith(b"STARTFONT") and re.search(
            rb"^(?:DEFAULT_CHAR|ENCODING) +(\d{1,5})\s", source, re.MULTILINE
        )
        return chr(int(code[1])) if code else None

    @cached_property
    def _stand_in(self) -> Pixels:
        return self._drawn(_NOT_A_CHARACTER)

    def _drawn(self, text: str) -> Pixels:
        mode = "L" if self.rows >= _SMOOTH_FROM_PX else "1"
        left, _, right, _ = map(int, self.font.getbbox(text, mode=mode, anchor="ls"))
        width = min(max(1, right - min(0, left)), _MAX_GLYPH_ASPECT * self.rows)
        image = Image.new("L", (width, self.rows))
        draw = ImageDraw.Draw(image)
        draw.fontmode = mode
        draw.text((-min(0, left), self.ascent), text, 255, self.font, anchor="ls")
        return np.asarray(image)


def forget_fonts() -> None:
    """Unifont alone takes some 20 MB. It is read again when a text next needs it."""
    _bitmaps.cache_clear()


@lru_cache(maxsize=16)
def _bitmaps(path: Path, version: tuple[int, int]) -> tuple[FreeTypeFont, ...]:
    """`version` is there so that a file that was replaced is read again."""
    source = _source(path)
    if isinstance(source, bytes) and _lacks_unicode(source):
        raise UserError(f"The font file {path} is not in Unicode. Use its ISO10646-1 version.")
    try:
        _freetype(source, _NO_BITMAP_SIZE)
    except OSError as refusal:
        if "pixel size" not in str(refusal):
            raise
    else:
        return ()
    # FreeType opens a bitmap font only at a size that it has, and Pillow does not list them.
    fonts = []
    for size in _BITMAP_SIZES:
        with suppress(OSError):
            fonts.append(_freetype(source, size))
        if fonts and {".bdf", ".pcf"} & {suffix.lower() for suffix in path.suffixes}:
            break
    if not fonts:
        raise ValueError(f"it has no size up to {max(_BITMAP_SIZES)} pixels")
    return tuple(sorted(fonts, key=lambda font: font.size))


def _lacks_unicode(source: bytes) -> bool:
    is_x11 = source.startswith((b"STARTFONT", b"\x01fcp")) and b"CHARSET_REGISTRY" in source
    return is_x11 and not _UNICODE_CHARSET.search(source)


def _source(path: Path) -> Path | bytes:
    source = _contents(path)
    if isinstance(source, Path) or not source.removeprefix(BOM_UTF8).startswith(b"STARTFONT"):
        return source
    # Font editors write such names for plain ASCII, which FreeType would then not look up.
    source = _BDF_PLAIN_CHARSET.sub(b'CHARSET_REGISTRY "ISO10646"', source)
    return source.removeprefix(BOM_UTF8)


def _contents(path: Path) -> Path | bytes:
    with path.open("rb") as file:
        if path.suffix.lower() == ".gz":
            # FreeType can unzip, but would do so again for every glyph.
            return gzip.GzipFile(fileobj=file).read(_MAX_UNZIPPED_BYTES)
        # Given a path, FreeType maps the file, and crashes if that is then overwritten.
        return file.read() if path.stat().st_size <= _MAX_COPIED_BYTES else path


def _freetype(source: Path | bytes, size: int) -> FreeTypeFont:
    file = BytesIO(source) if isinstance(source, bytes) else source
    return FreeTypeFont(file, size, layout_engine=Layout.BASIC)
