"""BDF, PCF, TrueType and OpenType fonts: found by name, opened, and fitted to a height."""

import gzip
import os
import re
import threading
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from ...config.errors import UserError
from ..scripts.joining import THEIR_BLOCKS
from .bdf import Bdf, is_bdf
from .file_face import FileFace, Strike, reading
from .freetype import FreeTypeStrike, freetype
from .pcf import SIGNATURE as PCF_SIGNATURE
from .pcf import Pcf
from .pixel_outlines import PixelOutlines, own_em_px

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
_MAX_UNZIPPED_BYTES = 32 * 2**20
_MAX_COPIED_BYTES = 8 * 2**20
_BITMAP_SIZES = range(1, 129)
_NO_BITMAP_SIZE = 997
_CROPPED_ROWS = 2
_TALL_AND_DEEP = "ÉÅbgjp"
# What may stand taller or deeper still: stacked accents, marks, Hebrew and the shaped scripts.
_MAY_STICK_OUT = re.compile(f"[Ǖ-ǜǺ\u0300-\u036f\u0590-\u05ff\u1e00-\u1eff{THEIR_BLOCKS}]")
_MEASURED_PIECES = 3
# Else each thread that asks for a large font would read a copy of its own.
_one_at_a_time = threading.Lock()


def font_paths(own_folder: Path | None) -> dict[str, str]:
    """Font files by name. The user's folder wins over the system's, a bitmap over an outline."""
    found: dict[str, tuple[str, str]] = {}
    for folder in (own_folder, *SYSTEM_FOLDERS) if own_folder else SYSTEM_FOLDERS:
        listed = [
            (match[3].lower() not in ("bdf", "pcf"), match[1], f"{parent}/{name}")
            for parent, _, names in os.walk(folder)
            for name in sorted({*names} - (set() if folder == own_folder else _not_unicode(parent)))
            if (match := _FONT_FILE.fullmatch(name)) and name.isprintable()
            if folder == own_folder or not _OLD_ENCODING.search(name)
        ]
        for _, name, path in sorted(listed):
            found.setdefault(name.lower(), (name, path))
    return dict(found.values())


def _not_unicode(folder: str) -> set[str]:
    """Return the cursors and the fonts in older Asian encodings, by X11's index of a folder."""
    try:
        return set(_X11_NOT_UNICODE.findall(Path(folder, "fonts.dir").read_text("latin-1")))
    except OSError:
        return set()


@dataclass(frozen=True)
class FontFile:
    path: Path
    bitmaps: tuple[Strike, ...]  # one for each size, smallest first; none in an outline font

    @classmethod
    def open(cls, path: Path) -> "FontFile":
        with reading(path), _one_at_a_time:
            status = path.stat()
            return cls(path, _bitmaps(path, (status.st_mtime_ns, status.st_size)))

    def least_height(self, pieces: Collection[str]) -> int | None:
        """Return the height of the smallest line, or None for an outline font, which has any."""
        with reading(self.path):
            return _line(self.bitmaps[0], pieces)[1] if self.bitmaps else None

    def face(self, size: int, pieces: Collection[str], *, is_fallback: bool) -> FileFace:
        """Return the tallest face within `size` that has room for the pieces.

        A bitmap that is too tall loses its edges, or is shrunk. A fallback is shrunk even where
        its ink would fit, so that all the letters that it lends have one size.
        """
        with reading(self.path):
            if self.bitmaps:
                return self._bitmap_face(size, pieces, is_fallback)
            return self._outline_face(size, pieces)

    def _bitmap_face(self, size: int, pieces: Collection[str], is_fallback: bool) -> FileFace:
        def rank(choice: tuple[Strike, int, int]) -> tuple[int, int]:
            rows = choice[2]
            return size // rows * rows, rows if rows <= size else -rows

        strike, ascent, rows = max(((s, *_line(s, pieces)) for s in self.bitmaps), key=rank)
        above, below = strike.extent(pieces)
        if not is_fallback and above + below <= size < rows - _CROPPED_ROWS:
            # Its line is too tall, but these letters fit as they were drawn.
            return FileFace(self.path, strike, above + (size - above - below) // 2, size, size)
        if size < rows <= size + _CROPPED_ROWS:
            ascent = min(size, ascent, max(strike.ascent, ascent - (rows - size)))
            if above + below <= size:
                ascent = min(max(ascent, above), size - below)
            return FileFace(self.path, strike, ascent, size, size)
        return FileFace(self.path, strike, ascent, rows, size // rows * rows or size)

    def _outline_face(self, size: int, pieces: Collection[str]) -> FileFace:
        # Measured by its ink: the line that a font declares wastes rows, which are few.
        source = _contents(self.path)
        em = size
        strike = FreeTypeStrike(source, em, outline_rows=size)
        reach = {p: strike.extent([p]) for p in sorted(pieces) if _MAY_STICK_OUT.search(p)}
        tallest = sorted(reach, key=lambda piece: reach[piece][0])[-_MEASURED_PIECES:]
        deepest = sorted(reach, key=lambda piece: reach[piece][1])[-_MEASURED_PIECES:]
        while True:
            extents = [strike.extent([piece]) for piece in {*tallest, *deepest}]
            above, below = map(max, zip(strike.extent(_TALL_AND_DEEP), *extents, strict=True))
            if above + below <= size or em == 1:
                spare = max(0, size - (above + below))
                return FileFace(self.path, strike, spare // 2 + above, size, size)
            em = max(1, min(em - 1, em * size // (above + below) + 1))
            strike = FreeTypeStrike(source, em, outline_rows=size)


def _line(strike: Strike, pieces: Collection[str]) -> tuple[int, int]:
    """The ascent and the rows: as declared, but moved or grown for glyphs that pass them."""
    above, below = strike.extent(pieces)
    rows = max(1, strike.ascent + strike.descent, above + below)
    return min(max(strike.ascent, above), rows - below), rows


def forget_fonts() -> None:
    """Unifont alone takes some 20 MB. It is read again when a text next needs it."""
    _bitmaps.cache_clear()


@lru_cache(maxsize=16)
def _bitmaps(path: Path, version: tuple[int, int]) -> tuple[Strike, ...]:
    """Read a font's bitmap sizes. `version` keeps a replaced file from coming out of the cache."""
    source = _contents(path)
    if isinstance(source, bytes) and is_bdf(source):
        return (Bdf(source, path),)
    if isinstance(source, bytes) and source.startswith(PCF_SIGNATURE):
        return (Pcf(source, path),)
    try:
        freetype(source, _NO_BITMAP_SIZE)
    except OSError as refusal:
        if "pixel size" not in str(refusal):
            raise
    else:
        em_px = own_em_px(source)
        return (PixelOutlines(source, em_px),) if em_px else ()
    # FreeType opens a bitmap font only at a size that it has, and Pillow does not list them.
    strikes = {}
    for size in _BITMAP_SIZES:
        with suppress(OSError):
            strikes[size] = FreeTypeStrike(source, size)
    if not strikes:
        raise ValueError(f"it has no size up to {max(_BITMAP_SIZES)} pixels")
    return tuple(strikes[size] for size in sorted(strikes))


def _contents(path: Path) -> Path | bytes:
    with path.open("rb") as file:
        if path.suffix.lower() == ".gz":
            # FreeType can unzip, but would do so again for every glyph.
            contents = gzip.GzipFile(fileobj=file).read(_MAX_UNZIPPED_BYTES + 1)
        elif path.suffix.lower() == ".bdf" or path.stat().st_size <= _MAX_COPIED_BYTES:
            # Given a path, FreeType maps the file, and crashes if that is then overwritten.
            contents = file.read(min(path.stat().st_size, _MAX_UNZIPPED_BYTES) + 1)
        else:
            return path
    if not contents:
        raise ValueError("it is empty")
    if len(contents) > _MAX_UNZIPPED_BYTES:
        raise UserError(
            f"The font file {path} holds more than {_MAX_UNZIPPED_BYTES >> 20} MB. "
            "Use a smaller font, or its PCF or OpenType version."
        )
    return contents
