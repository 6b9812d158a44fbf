"""What kind of file some bytes are. The name and the content type are often wrong."""

import re

from ...config.errors import UserError

_SUPPORTED = {
    "PNG": rb"\x89PNG\r\n\x1a\n",
    "JPEG": rb"\xff\xd8\xff",
    "GIF": rb"GIF8[79]a",
    "WebP": rb"RIFF....WEBP",
    "AVIF": rb"....ftyp(avi[fs]|m[is]f1.{4,20}avi[fs])",
    "HEIC": rb"....ftyp(he[iv][cxms]|m[is]f1)",
    "SVG": rb"(\xef\xbb\xbf)?\s*+(?!<!(?i:doctype html)|<html)(<.*)?<(\w{1,9}:)?svg",
    "BMP": rb"BM.{12}[\x0c\x28\x34\x38\x40\x6c\x7c]\0\0\0",
    "PPM": rb"P[1-6f]\s",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "ICO": rb"\0\0\x01\0[^\0]\0",
}
_AS_PNG = "Convert it to PNG or JPEG."
_AS_STREAM = "Convert it to GIF, or play it through ffmpeg and `tlcmatrix stream`."
_UNPACK = "Unpack it, and send the image inside."
_UNSUPPORTED = (
    ("a JPEG XL image", rb"\xff\x0a|\0\0\0\x0cJXL ", _AS_PNG),
    ("a JPEG 2000 image", rb"\xff\x4f\xff\x51|\0\0\0\x0cjP  ", _AS_PNG),
    ("a PDF document", rb"%PDF", _AS_PNG),
    ("a PostScript (EPS) drawing", rb"%!PS|\xc5\xd0\xd3\xc6", _AS_PNG),
    ("a Photoshop (PSD) document", rb"8BPS", _AS_PNG),
    ("a GIMP (XCF) document", rb"gimp xcf", _AS_PNG),
    ("a QOI image", rb"qoif", _AS_PNG),
    ("a PAM image", rb"P7\s", _AS_PNG),
    ("an XBM or XPM image", rb"#define \S+_width|/\* XPM", _AS_PNG),
    ("an MP4 or QuickTime video", rb"....ftyp", _AS_STREAM),
    ("a WebM or Matroska video", rb"\x1a\x45\xdf\xa3", _AS_STREAM),
    ("an AVI video", rb"RIFF....AVI ", _AS_STREAM),
    ("a ZIP archive", rb"PK\x03\x04", _UNPACK),
    ("a gzip archive", rb"\x1f\x8b", _UNPACK),
    ("a web page (HTML)", rb"\s*<(?i:!doctype html|html)", "Download the image itself."),
    ("a web address", rb"https?://", "Download the image, and send its bytes."),
    ("base64 text", rb"data:image/|iVBORw0KGgo|/9j/|R0lGOD", "Decode it, and send the bytes."),
)


def image_format(data: bytes) -> str:
    """The name of a supported format. Anything else is refused, by name where it has one."""
    if not data:
        raise UserError("The image is empty. Send the file's bytes; with curl, use -T FILE.")
    head = data[:32_768]  # an SVG may begin with a whole licence
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        head = head[2:].replace(b"\0", b"") if b"<" in head[2:4] else head
    for name, signature in _SUPPORTED.items():
        if re.match(signature, head, re.DOTALL):
            return name
    for name, signature, fix in _UNSUPPORTED:
        if re.match(signature, head, re.DOTALL):
            raise UserError(f"This is {name}, which cannot be shown. {fix}")
    if head.startswith((b"\x89PNG", b"\xef\xbf\xbdPNG")):
        raise UserError(
            "The PNG is cut short, or was sent as text. With curl, use --data-binary and not -d."
        )
    *others, last = _SUPPORTED
    raise UserError(f"This is not an image. Send a {', '.join(others)} or {last} file.")
