"""Turn a program's images, arrays, files and numbers into the bodies of requests."""

import base64
import io
import json
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..config.errors import UserError

if TYPE_CHECKING:
    from PIL.Image import Image

BYTES_PER_PIXEL = {"rgb24": 3, "gray8": 1}
_PNG_MODES = ("1", "L", "LA", "P", "RGB", "RGBA", "I;16", "I;16B")


def read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}. Check the path.") from None


def image_file(image: object) -> bytes:
    if isinstance(image, str | os.PathLike):
        return read_file(Path(image))
    if isinstance(image, io.IOBase):
        image = image.read()
    return bytes(image) if isinstance(image, bytes | bytearray) else _encoded(image)


def whole_frames(frames: Iterable[bytes], format: str, width: int, height: int) -> Iterator[bytes]:
    """The daemon checks too, but its refusal of a last frame can lose the race with our close."""
    if format.lower() not in BYTES_PER_PIXEL:
        raise UserError(f"{format!r} is not a format. Use {' or '.join(BYTES_PER_PIXEL)}.")
    size = width * height * BYTES_PER_PIXEL[format.lower()]
    for frame in frames:
        if not isinstance(frame, bytes | bytearray | memoryview) or len(bytes(frame)) != size:
            raise UserError(
                f"A {width} x {height} frame in {format} must be {size} bytes. Draw at that size, "
                "and give each image's or array's tobytes()."
            )
        yield frame


def plain(value: object) -> Any:
    """The same in JSON's types: a program's numbers are often numpy's, and a file is base64."""

    def converted(other: Any) -> Any:
        if isinstance(other, bytes | bytearray | os.PathLike):
            return base64.b64encode(image_file(other)).decode()
        if hasattr(other, "isoformat"):
            return other.isoformat()
        if not hasattr(other, "tolist"):
            raise UserError(
                f"A {type(other).__name__} cannot be sent. Use text, numbers, lists and dicts."
            )
        return other.tolist()

    return json.loads(json.dumps(value, default=converted))


def _from_array(values: object) -> "Image":
    import numpy as np
    from PIL import Image

    if not hasattr(values, "__array__"):
        raise UserError(
            f"A {type(values).__name__} is no picture. Use a Pillow image, a numpy array, or a "
            "file's path or bytes."
        )
    array = np.asarray(values)
    if array.shape[2:] == (1,):
        array = array[..., 0]
    has_shape = array.ndim >= 2 and array.size and array.shape[2:] in ((), (3,), (4,))
    if not (has_shape and array.dtype.kind in "biu" and 0 <= array.min() <= array.max() <= 255):
        raise UserError(
            f"An array of {array.dtype} with the shape {array.shape} is no picture. Use whole "
            "numbers from 0 to 255, by [y, x] or [y, x, channel]."
        )
    return Image.fromarray(array.astype(np.uint8) * np.uint8(255 if array.dtype == bool else 1))


def _encoded(picture: object) -> bytes:
    from PIL import Image, ImageOps

    image = picture if isinstance(picture, Image.Image) else _from_array(picture)
    file = io.BytesIO()
    try:
        # Only an image straight from a file has a format. Any other may have been turned already.
        if image.format:
            image = ImageOps.exif_transpose(image)
        if image.mode not in _PNG_MODES:
            image = image.convert("RGBA" if image.has_transparency_data else "RGB")
        image.save(file, "PNG", compress_level=1)
    except (OSError, ValueError, SystemError) as error:
        raise UserError(
            f"Pillow cannot read this {image.width} x {image.height} image: {error}. Check that "
            "it is whole, and not closed."
        ) from None
    return file.getvalue()
