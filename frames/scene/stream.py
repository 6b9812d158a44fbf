"""One frame of a live stream, as a layer that ends when the stream goes quiet."""

from ...config.errors import UserError
from ..core.color import opaque
from ..core.content import Content, Pixels, Spec, Stage, Still
from ..core.fields import Box
from .layer import Layer, Placement

_WHOLE_CANVAS = Placement()


class _StreamSpec(Spec):
    source: str

    def build(self, stage: Stage) -> Content:
        raise UserError("A stream cannot be shown again. Start its sender.")

    def summary(self) -> str:
        return f"stream from {self.source}"


def stream_layer(name: str, picture: Pixels, source: str, now_s: float, timeout_s: float) -> Layer:
    height, width = picture.shape[:2]
    content = Still(_StreamSpec(source=source), opaque(picture))
    box = Box(0, 0, width, height)
    return Layer(name, content, box, _WHOLE_CANVAS, source, now_s, now_s + timeout_s)
