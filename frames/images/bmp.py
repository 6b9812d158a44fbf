"""A BMP. Pillow knows only a few sets of channel masks, and drops the alpha of 16-bit pixels."""

import struct
from io import BytesIO

import numpy as np
from PIL import Image
from PIL.BmpImagePlugin import BmpImageFile

from .size_limits import check_size

_BITFIELDS = 3
_ALPHA_BITFIELDS = 6
_HEADER_WITH_ALPHA_BYTES = 56
_HEADER_WITH_PROFILE_BYTES = 124
_FILE_HEADER_BYTES = 14


def read_bmp(data: bytes) -> Image.Image:
    start, header_bytes, width, height, bits, coding = struct.unpack_from(
        "<10xIIii2xHI", data[:34].ljust(34, b"\0")
    )
    masks: tuple[int, ...] = ()
    if header_bytes >= 40 and bits in (16, 32) and coding in (_BITFIELDS, _ALPHA_BITFIELDS):
        has_alpha = header_bytes >= _HEADER_WITH_ALPHA_BYTES or coding == _ALPHA_BITFIELDS
        masks = struct.unpack_from("<4I" if has_alpha else "<3I", data, 54)
    if any(masks):
        check_size((width, abs(height)), "BMP")
        stride = (width * bits + 31) // 32 * 4
        start = start or _FILE_HEADER_BYTES + header_bytes + 4 * len(masks) * (header_bytes == 40)
        rows = np.ndarray((abs(height), width), f"<u{bits // 8}", data, start, (stride, bits // 8))
        image = _unmasked(rows[:: -1 if height > 0 else 1], masks)
    else:
        image = BmpImageFile(BytesIO(data))
    if header_bytes == _HEADER_WITH_PROFILE_BYTES and data[70:74] == b"DEBM":
        at, length = struct.unpack_from("<II", data, 126)
        image.info["icc_profile"] = data[_FILE_HEADER_BYTES + at : _FILE_HEADER_BYTES + at + length]
    return image


def _unmasked(rows: np.ndarray, masks: tuple[int, ...]) -> Image.Image:
    pixels = np.full((*rows.shape, 4), (0, 0, 0, 255), np.uint8)
    for top in range(0, len(rows), 64):
        band = rows[top : top + 64].astype(np.uint64)
        for channel, mask in enumerate(masks):
            if mask:
                pixels[top : top + 64, :, channel] = (band & mask) * 255 // mask
    return Image.fromarray(pixels)
