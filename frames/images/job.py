"""What a decoder is asked for, and what it gives back."""

from typing import Literal, NamedTuple

from ..core.srgb import Pixels

Fit = Literal["contain", "cover", "stretch"]


class Job(NamedTuple):
    width: int
    height: int
    fit: Fit
    invert: bool


class Frame(NamedTuple):
    pixels: Pixels  # RGBA of the job's size
    delay_ms: float  # as the file gives it
    file_size: tuple[int, int]  # upright; a large JPEG gives that of its draft
