"""An image file as content: a still picture or an animation."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import ConfigDict, Field

from ...config.model import AnyCase
from ..core.blob import Blob
from ..core.content import Content, Moment, Pixels, Spec, Stage, Still
from ..core.current_draw import load
from ..core.timeline import place_in
from ..images.decode import Decoded, decoding
from ..images.dither import dithered
from ..images.fit import Fit, fitted
from ..images.reel import Reel, to_reel
from ..images.size_limits import check_frames

# A longer animation is sampled, so that a Pi does not spend minutes on it.
_MAX_SAMPLES = 30_000_000
_HEADER_BYTES = 2048
_EXAMPLE = "R0lGODlhAQABAIAAAP+AAAAAACwAAAAAAQABAAACAkQBADs="


class ImageSpec(Spec):
    """A PNG, JPEG, GIF, WebP, APNG, BMP, PPM, TIFF or ICO file. An animation repeats."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"kind": "image", "data": _EXAMPLE, "fit": "cover"}]}
    )

    kind: Literal["image"] = "image"
    """The kind of content."""
    data: Blob = Field(repr=False)
    """The file, as base64 or a base64 `data:` URL."""
    fit: Annotated[Fit, AnyCase] = "contain"
    """`contain` shows it all, `cover` fills the area and crops, `stretch` fills it and distorts."""
    dither: bool = False
    """Mix neighbouring levels in a fine pattern, for a panel with few `refresh.bits`."""

    def build(self, stage: Stage) -> Content:
        size = (stage.width, stage.height)
        with decoding(self.data, size) as decoded:
            check_frames(decoded.count, size)
            frames = self._frames(decoded, stage)
            if decoded.count > 1:
                return _animation(to_reel(frames, decoded.count, *size), stage)
            pixels, delay_s = next(frames)
        if len(self.data) <= pixels.nbytes + _HEADER_BYTES:
            return Still(self, pixels)
        return Still(ImageSpec(data=to_reel([(pixels, delay_s)], 1, *size).png), pixels)

    def summary(self) -> str:
        return "image"

    def _frames(self, decoded: Decoded, stage: Stage) -> Iterator[tuple[Pixels, float]]:
        max_samples = _MAX_SAMPLES // decoded.count
        for bitmap, delay_ms in decoded.frames:
            pixels = fitted(bitmap, stage.width, stage.height, self.fit, max_samples)
            yield dithered(pixels, stage.settings) if self.dither else pixels, _delay_s(delay_ms)


@dataclass(frozen=True)
class Animation:
    spec: ImageSpec
    reel: Reel
    brightest_index: int

    @property
    def cycle_s(self) -> float:
        return float(self.reel.ends_s[-1])

    def picture(self, moment: Moment) -> Pixels:
        return self.reel.frame(place_in(self.reel.ends_s, moment.elapsed_s).number)

    def holds_s(self, moment: Moment) -> float:
        return place_in(self.reel.ends_s, moment.elapsed_s).left_s

    def brightest(self) -> Pixels:
        return self.reel.frame(self.brightest_index)


def _animation(reel: Reel, stage: Stage) -> Animation:
    loads = [load(reel.frame(index), stage.settings) for index in range(len(reel.spans))]
    return Animation(ImageSpec(data=reel.png), reel, loads.index(max(loads)))


def _delay_s(delay_ms: float) -> float:
    """Browsers take 10 ms or less to mean 100 ms, and files are made to look right in them."""
    return 0.1 if round(delay_ms, 3) < 11 else delay_ms / 1000
