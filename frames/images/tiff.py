"""A TIFF's first page. Pillow stands it upright by itself."""

from io import BytesIO

from PIL import Image
from PIL.ExifTags import Base as Tag
from PIL.TiffImagePlugin import TiffImageFile

from ...config.errors import UserError

_NUMBERS = {2: "signed integers", 3: "floats"}


def read_tiff(data: bytes) -> Image.Image:
    try:
        return TiffImageFile(BytesIO(data))
    except SyntaxError as error:
        if "unknown pixel mode" not in str(error):
            raise
    tags = Image.Exif()
    tags.load_from_fp(BytesIO(data))
    channels = tags.get(Tag.SamplesPerPixel, 1)
    bits, number = (_first(tags.get(tag, 1)) for tag in (Tag.BitsPerSample, Tag.SampleFormat))
    raise UserError(
        f"The TIFF has {channels} channel{'s' * (channels != 1)} of {bits}-bit "
        f"{_NUMBERS.get(number, 'integers')}, in a layout that cannot be read. Save it as RGB with "
        "8 bits a channel, or as PNG."
    )


def _first(value: int | tuple[int, ...]) -> int:
    return value[0] if isinstance(value, tuple) else value
