"""An image file as content: a still picture or an animation."""

import math
from contextlib import closing
from dataclasses import dataclass, replace
from io import SEEK_END, BytesIO
from itertools import chain, islice
from typing import Annotated, BinaryIO, Literal, Self

from pydantic import ConfigDict, Field, PrivateAttr

from ...config.model import AnyCase, Whole
from ..core.blob import Blob
from ..core.content import Content, Moment, Pixels, Spec, Stage, Still
from ..core.current_draw import load
from ..core.timeline import EARLY_S, place_in
from ..images.dither import dithered
from ..images.job import Fit, Frame, Job
from ..images.reel import Reel, to_reel
from ..images.where import frames_of

# Logos are often #222 or #333, which is 3 % of full light.
_NEARLY_BLACK = 0x38
_HEADER_BYTES = 2048
_LARGE_BYTES = 1 << 20
_EXAMPLE = "R0lGODlhAQABAIAAAP+AAAAAACwAAAAAAQABAAACAkQBADs="

Plays = Annotated[Whole | None, Field(ge=1, le=1_000_000)]


class ImageSpec(Spec):
    """A PNG, APNG, JPEG, GIF, WebP, AVIF, HEIC, SVG, BMP, PPM, TIFF or ICO file."""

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
    invert: bool = False
    """Show its negative, as for a black logo. What is transparent stays so."""
    repeat: Plays = None
    """How many times an animation plays; by default, for ever. Then its last frame stays."""

    _upload: BinaryIO | None = PrivateAttr(None)

    @classmethod
    def of_upload(cls, file: BinaryIO, **options: object) -> Self:
        """Make the spec for an uploaded file.

        It can be built only once: a large file is closed then, to make room for its decode.
        """
        is_large = file.seek(0, SEEK_END) > _LARGE_BYTES
        file.seek(0)
        spec = cls.model_validate({"data": b"" if is_large else file.read(), **options})
        spec._upload = file if is_large else None
        return spec

    @property
    def can_be_built_again(self) -> bool:
        return self._upload is None

    def build(self, stage: Stage) -> Content:
        size = (stage.width, stage.height)
        job = Job(*size, self.fit, self.invert)
        file = self._upload or BytesIO(self.data)
        with closing(frames_of(file, job, stage.settings.images)) as decoded:
            frames = (self._shown(frame, stage) for frame in decoded)
            first = list(islice(frames, 2))
            if len(first) > 1:
                reel = to_reel(chain(first, frames), *size, moves=True)
                if reel.png == self.data:
                    # This spec was kept from an earlier build, and the two can share their bytes.
                    reel = replace(reel, png=self.data)
                return _animation(ImageSpec(data=reel.png, repeat=self.repeat), reel, stage)
        pixels = first[0][0]
        is_small = not self._upload and len(self.data) <= pixels.nbytes + _HEADER_BYTES
        kept = self if is_small else ImageSpec(data=to_reel(first, *size, moves=False).png)
        return Still(kept, pixels, hints=_hints(pixels))

    def summary(self) -> str:
        return "image"

    def _shown(self, frame: Frame, stage: Stage) -> tuple[Pixels, float]:
        pixels = dithered(frame.pixels, stage.settings) if self.dither else frame.pixels
        return pixels, _delay_s(frame.delay_ms)


def image_size(data: bytes, stage: Stage) -> tuple[int, int]:
    """The file's upright width and height. An SVG is drawn at a multiple of the stage's size."""
    job = Job(stage.width, stage.height, "contain", invert=False)
    return max(frame.file_size for frame in frames_of(BytesIO(data), job, stage.settings.images))


@dataclass(frozen=True)
class Animation:
    spec: ImageSpec
    reel: Reel
    brightest_index: int

    @property
    def cycle_s(self) -> float:
        return float(self.reel.ends_s[-1])

    @property
    def hints(self) -> tuple[str, ...]:
        return _hints(self.brightest())

    def picture(self, moment: Moment) -> Pixels:
        if self._has_ended(moment):
            return self.reel.frame(-1)
        return self.reel.frame(place_in(self.reel.ends_s, moment.elapsed_s).number)

    def holds_s(self, moment: Moment) -> float:
        if self._has_ended(moment):
            return math.inf
        return place_in(self.reel.ends_s, moment.elapsed_s).left_s

    def brightest(self) -> Pixels:
        return self.reel.frame(self.brightest_index)

    def _has_ended(self, moment: Moment) -> bool:
        return moment.elapsed_s + EARLY_S >= (self.spec.repeat or math.inf) * self.cycle_s


def _animation(spec: ImageSpec, reel: Reel, stage: Stage) -> Animation:
    loads = [load(reel.frame(index), stage.settings) for index in range(len(reel.spans))]
    return Animation(spec, reel, loads.index(max(loads)))


def _delay_s(delay_ms: float) -> float:
    """Browsers take 10 ms or less to mean 100 ms, and files are made to look right in them."""
    return delay_ms / 1000 if round(delay_ms, 3) >= 11 else 0.1


def is_black_on_clear(pixels: Pixels) -> bool:
    """Whether an image has a shape but no colour of its own, as most icon sets have."""
    is_drawn = pixels[..., 3] > 0
    is_cut_out = is_drawn.any() and pixels[..., 3].min() < 255
    return bool(is_cut_out and pixels[is_drawn, :3].max() <= _NEARLY_BLACK)


def _hints(pixels: Pixels) -> tuple[str, ...]:
    if is_black_on_clear(pixels):
        return ("The image is black where it is not transparent, so it is not seen. Try invert.",)
    return ()
