"""A picture as an HTTP reply."""

import io

from fastapi import Response
from PIL import Image

from ..frames.core.content import Pixels


class PngReply(Response):
    media_type = "image/png"

    @classmethod
    def of(cls, picture: Pixels) -> "PngReply":
        file = io.BytesIO()
        Image.fromarray(picture).save(file, "PNG", compress_level=1)
        return cls(file.getvalue(), headers={"Cache-Control": "no-store"})
