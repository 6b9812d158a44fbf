"""Pixels with no file around them, as a video stream sends them."""

from typing import Annotated, Literal

import numpy as np
from pydantic import ConfigDict, Field

from ...config.errors import UserError
from ...config.model import AnyCase
from ..core.blob import Blob
from ..core.color import opaque
from ..core.content import Content, Pixels, Spec, Stage, Still

RawFormat = Literal["gray8", "rgb24"]
BYTES_PER_PIXEL: dict[RawFormat, int] = {"gray8": 1, "rgb24": 3}


def raw_pixels(data: bytes, format: RawFormat, width: int, height: int) -> Pixels:
    """Read RGB from bytes that run row by row from the top left."""
    channels = BYTES_PER_PIXEL[format]
    expected = width * height * channels
    if len(data) != expected:
        fits = [name for name, n in BYTES_PER_PIXEL.items() if len(data) == width * height * n]
        fix = f"Use format {fits[0]}." if fits else f"Scale the picture to {width} x {height}."
        raise UserError(
            f"A {width} x {height} frame in {format} is {expected} bytes, "
            f"but this one is {len(data)}. {fix}"
        )
    pixels = np.frombuffer(data, np.uint8).reshape(height, width, channels)
    return pixels.repeat(3 // channels, axis=2)


class RawSpec(Spec):
    """Raw pixels of exactly the size of the panel, or of the layer's region."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"kind": "raw", "format": "gray8", "data": "AP//AA=="}]}
    )

    kind: Literal["raw"] = "raw"
    """The kind of content."""
    data: Blob = Field(repr=False)
    """The pixels, row by row from the top left, as base64."""
    format: Annotated[RawFormat, AnyCase]
    """`gray8` is one byte a pixel; `rgb24` is three: red, green, blue."""

    def build(self, stage: Stage) -> Content:
        return Still(self, opaque(raw_pixels(self.data, self.format, stage.width, stage.height)))

    def summary(self) -> str:
        return "raw pixels"
