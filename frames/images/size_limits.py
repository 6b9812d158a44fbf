"""The limits that hold however much memory there is. The decoder's caps do the rest."""

from ...config.errors import TooLarge, UserError

MAX_SIDE = 65_535
MAX_FRAMES = 10_000
MAX_ANIMATION_MEGAPIXELS = 600
MAX_PACKED_BYTES = 8_000_000


def check_size(size: tuple[int, int], kind: str) -> None:
    width, height = size
    if width < 1 or height < 1:
        raise UserError(f"The {kind} is {width} x {height} pixels. Send one with a picture in it.")
    if max(size) > MAX_SIDE:
        raise TooLarge(
            f"The {kind} is {width} x {height}, and the limit is {MAX_SIDE:,} pixels a side. "
            "Scale it down."
        )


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
