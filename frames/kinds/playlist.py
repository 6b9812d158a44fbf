"""Pages that take turns, with a slide or a fade between them."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import ConfigDict, Field

from ...config.errors import UserError
from ...config.model import AnyCase, Model
from ...config.settings import Settings
from ..core.content import Content, Moment, Pixels, Spec, Stage
from ..core.current_draw import column_loads, load
from ..core.fields import Duration
from ..core.memory_budget import check_kept, kept_bytes
from ..core.timeline import EARLY_S, place_in
from .group import GroupSpec
from .single import SingleSpec

MAX_PAGES = 32
MIN_DEFAULT_DURATION_S = 5.0
TRANSITION_S = 0.5
_TRANSITION_STEP_S = 0.02

_EXAMPLE_PAGE: dict[str, Any] = {"content": {"kind": "text", "text": "Open"}, "duration": 10}


class Page(Model):
    """One page of a playlist."""

    model_config = ConfigDict(json_schema_extra={"examples": [_EXAMPLE_PAGE]})

    content: SingleSpec | GroupSpec = Field(discriminator="kind")
    """Any content but another playlist. It starts afresh at each turn."""
    duration: Duration | None = Field(None, ge=0.1, le=86_400)
    """Seconds that it shows for. By default 5, and then until its scroll or animation ends."""


class PlaylistSpec(Spec):
    """Pages that are shown in turn, round and round."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "kind": "playlist",
                    "pages": [_EXAMPLE_PAGE, {"content": {"kind": "clock"}}],
                    "transition": "slide",
                }
            ]
        }
    )

    kind: Literal["playlist"] = "playlist"
    """The kind of content."""
    pages: tuple[Page, ...] = Field(min_length=1, max_length=MAX_PAGES)
    """The pages, in order."""
    transition: Annotated[Literal["none", "slide", "fade"], AnyCase] = "none"
    """How a page gives way to the next. A slide or a fade adds half a second between them."""

    def build(self, stage: Stage) -> "Playlist":
        contents = _built(self.pages, stage)
        pairs = list(zip(self.pages, contents, strict=True))
        durations_s = tuple(page.duration or _default_duration_s(shown) for page, shown in pairs)
        saved = tuple(page.model_copy(update={"content": shown.spec}) for page, shown in pairs)
        between_s = TRANSITION_S if self.transition != "none" and len(contents) > 1 else 0
        candidates = [content.brightest() for content in contents]
        if self.transition == "slide" and between_s:
            candidates += _brightest_slides(contents, durations_s, stage.settings)
        return Playlist(
            spec=self.model_copy(update={"pages": saved}),
            pages=contents,
            durations_s=durations_s,
            ends_s=np.cumsum(np.add(durations_s, between_s)),
            brightest_pixels=max(candidates, key=lambda pixels: load(pixels, stage.settings)),
        )

    def summary(self) -> str:
        return f"playlist of {len(self.pages)} page{'s' * (len(self.pages) > 1)}"


@dataclass(frozen=True)
class Playlist:
    spec: PlaylistSpec
    pages: tuple[Content, ...]
    durations_s: tuple[float, ...]
    ends_s: NDArray[np.float64]  # of each page and the transition after it
    brightest_pixels: Pixels

    @property
    def cycle_s(self) -> float:
        return float(self.ends_s[-1])

    def picture(self, moment: Moment) -> Pixels:
        number, into_s, _ = place_in(self.ends_s, moment.elapsed_s)
        page, duration_s = self.pages[number], self.durations_s[number]
        if into_s + EARLY_S < duration_s:
            return page.picture(Moment(into_s, moment.unix_s))
        old = _last_picture(page, duration_s, moment.unix_s)
        new = self.pages[(number + 1) % len(self.pages)].picture(Moment(0, moment.unix_s))
        share = min(max((into_s - duration_s) / TRANSITION_S, 0), 1)
        if self.spec.transition == "slide":
            return _slid(old, new, round(share * old.shape[1]))
        return _faded(old, new, share)

    def holds_s(self, moment: Moment) -> float:
        number, into_s, left_s = place_in(self.ends_s, moment.elapsed_s)
        duration_s = self.durations_s[number]
        if into_s + EARLY_S < duration_s:
            page_s = self.pages[number].holds_s(Moment(into_s, moment.unix_s))
            return min(page_s, duration_s - into_s)
        return min(_TRANSITION_STEP_S, left_s)

    def brightest(self) -> Pixels:
        return self.brightest_pixels

    def to_next_page_s(self, elapsed_s: float) -> float:
        """The time to skip so that the next page stands at its start."""
        return place_in(self.ends_s, elapsed_s).left_s


def _built(pages: tuple[Page, ...], stage: Stage) -> tuple[Content, ...]:
    contents, total_bytes = [], 0
    for number, page in enumerate(pages, 1):
        try:
            contents.append(page.content.build(stage))
        except UserError as error:
            raise type(error)(f"Page {number}: {error}") from error
        total_bytes += kept_bytes(contents[-1])
        check_kept(total_bytes)
    return tuple(contents)


def _default_duration_s(content: Content) -> float:
    if not content.cycle_s:
        return MIN_DEFAULT_DURATION_S
    return content.cycle_s * math.ceil((MIN_DEFAULT_DURATION_S - EARLY_S) / content.cycle_s)


def _last_picture(page: Content, duration_s: float, unix_s: float) -> Pixels:
    """From just before the end, where a scroll or an animation would start again."""
    return page.picture(Moment(duration_s - 0.001, unix_s))


def _slid(old: Pixels, new: Pixels, columns: int) -> Pixels:
    return np.concatenate([old[:, columns:], new[:, :columns]], axis=1)


def _faded(old: Pixels, new: Pixels, share: float) -> Pixels:
    old_part, new_part = old[..., 3:] * np.float32(1 - share), new[..., 3:] * np.float32(share)
    alpha = old_part + new_part
    rgb = (old[..., :3] * old_part + new[..., :3] * new_part) / np.maximum(alpha, 1e-6)
    return np.asarray(np.concatenate([rgb, alpha], axis=2) + 0.5, np.uint8)


def _brightest_slides(
    pages: tuple[Content, ...], durations_s: tuple[float, ...], settings: Settings
) -> list[Pixels]:
    """Half of one page beside half of the next can draw more than either."""
    slides = []
    for page, duration_s, following in zip(pages, durations_s, pages[1:] + pages[:1], strict=True):
        old, new = _last_picture(page, duration_s, 0), following.picture(Moment(0, 0))
        gains = np.cumsum(column_loads(new, settings) - column_loads(old, settings))
        slides.append(_slid(old, new, int(gains.argmax()) + 1))
    return slides
