"""An SVG drawing, through resvg. The decoder's process lets it open no file, not even a font."""

import codecs
import re
from collections.abc import Callable
from io import BytesIO

from PIL import Image
from PIL.PngImagePlugin import PngImageFile

from ...config.errors import UserError
from .job import Job

# resvg mixes an edge's codes, not its light, so it draws finer than the LEDs.
_MAX_PIXELS_ACROSS_AN_LED = 16
_MAX_SIDE = 2048
_CSS_DPI = 96
_COMMENT = re.compile(r"<!--.*?(?:-->|\Z)", re.DOTALL)
_WORDS = re.compile(
    r"""<(\w+:)?text(\s[^<>]*)?(?<!/)>
    (\s|<(?!!|/?(\w+:)?text\b)[^<>]*>)*+  # such as tspan
    ([^<]|<!\[CDATA)""",
    re.VERBOSE,
)


def read_svg(data: bytes, job: Job, render: Callable[..., bytes]) -> Image.Image:
    markup = _markup(data)
    if _WORDS.search(_COMMENT.sub("", markup)):
        raise UserError(
            "The SVG holds text, which would be missing since no font is read. Turn the text into "
            "paths (in Inkscape: Path, Object to Path), or save it as PNG."
        )
    longest = max(job.width, job.height)
    fineness = max(1, min(_MAX_PIXELS_ACROSS_AN_LED, _MAX_SIDE // longest))
    # resvg keeps the drawing's shape, inside this box.
    box = (job.width, job.height) if job.fit == "contain" else (longest, longest)
    width, height = (side * fineness for side in box)
    try:
        png = render(markup, width=width, height=height, dpi=_CSS_DPI, skip_system_fonts=True)
    except ValueError as error:
        raise UserError(
            f"The SVG is damaged or cut short: {str(error)[:200]}. Save it again as plain SVG."
        ) from None
    return PngImageFile(BytesIO(png))


def _markup(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return codecs.utf_16_decode(data, "replace")[0]
    # Only names and comments can be in another encoding, and they are not drawn.
    return data.decode(errors="replace").lstrip("\ufeff \t\r\n")
