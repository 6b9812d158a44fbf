"""How large an image may be. Decoding the largest takes 130 MB, which a Pi Zero 2 has."""

from ...config.errors import TooLarge, UserError

# The decoders differ in how many copies of the picture they hold.
MAX_MEGAPIXELS = {
    "JPEG": 200,
    "progressive JPEG": 64,
    "multi-scan JPEG": 9,  # any other of several scans, such as progressive CMYK
    "PNG": 25,
    "BMP": 25,
    "PPM": 9,
    "TIFF": 7,
    "GIF": 5,
    "APNG": 5,
    "WebP": 5,
    "ICO": 5,
}
MAX_SIDE = 65_535
MAX_FRAMES = 10_000
MAX_ANIMATION_MEGAPIXELS = 600
MAX_PACKED_BYTES = 8_000_000


def check_size(size: tuple[int, int], kind: str) -> None:
    width, height = size
    if width < 1 or height < 1:
        raise UserError(f"The {kind} is {width} x {height} pixels. Send one with a picture in it.")
    if max(size) > MAX_SIDE:
        limit = f"{MAX_SIDE:,} pixels a side"
    elif width * height > MAX_MEGAPIXELS[kind] * 1_000_000:
        limit = f"{MAX_MEGAPIXELS[kind]} megapixels"
    else:
        return
    raise TooLarge(f"The {kind} is {width} x {height}, and the limit is {limit}. Scale it down.")


def check_frames(count: int, size: tuple[int, int]) -> None:
    width, height = size
    if count > MAX_FRAMES:
        raise TooLarge(f"The animation is past the limit of {MAX_FRAMES:,} frames. Shorten it.")
    if count * width * height > MAX_ANIMATION_MEGAPIXELS * 1_000_000:
        raise TooLarge(
            f"At {width} x {height}, the animation is past the limit of "
            f"{MAX_ANIMATION_MEGAPIXELS} megapixels in all its frames. Shorten it or scale it down."
        )


def check_packed(size_bytes: int) -> None:
    if size_bytes > MAX_PACKED_BYTES:
        raise TooLarge(
            f"At the display's size, the animation is past the limit of "
            f"{MAX_PACKED_BYTES // 1_000_000} MB. Shorten it."
        )
