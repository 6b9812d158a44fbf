"""Pages that take turns, with a slide or a fade between them."""

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import ConfigDict, Field, model_validator

from ...config.durations import Duration, Seconds
from ...config.errors import blaming
from ...config.model import AnyCase, Model
from ..core.content import Content, Moment, Pixels, Spec, Stage, hints_of
from ..core.current_draw import column_loads, load
from ..core.fields import Name
from ..core.group import run_s
from ..core.memory_budget import check_kept, kept_bytes
from ..core.rounds import carried_s, reentry_s, rounds_s
from ..core.stale_mark import StaleMark
from ..core.timeline import EARLY_S, Position, place_in
from ..times.hours import Hours
from ..times.instants import Expiry
from .awtrix.spec import AwtrixSpec
from .group import GroupSpec
from .single import SingleSpec

MAX_PAGES = 32
_USUAL_DURATION_S = 5.0
TRANSITION_S = 0.5
_TRANSITION_STEP_S = 0.02
_ANY_TIME = Moment(0, 0)

_EXAMPLE_PAGE: dict[str, Any] = {"content": {"kind": "text", "text": "Open"}, "duration": 10}


PageContent = Annotated[SingleSpec | GroupSpec | AwtrixSpec, Field(discriminator="kind")]
PageSeconds = Annotated[Duration, Field(ge=0.1, le=86_400)]
Transition = Annotated[Literal["none", "slide", "fade"], AnyCase]
_SeveralHours = Annotated[tuple[Hours, ...], Field(min_length=1, max_length=16, fail_fast=True)]
Loads = NDArray[np.float32]


class PageTimes(Model):
    duration: PageSeconds | None = None
    """Seconds that it shows for. By default 5, and then until its scroll or animation ends."""
    lifetime: Seconds | None = None
    """Seconds until it is stale, unless it is sent again."""
    expires: Expiry | None = None
    """A time after which it is stale, however often it is sent again."""
    when_stale: Annotated[Literal["remove", "mark"], AnyCase] | PageContent = "remove"
    """A stale page is removed, or stays and is marked with a frame, or shows this content."""
    when: Annotated[Literal["otherwise"], AnyCase] | Hours | _SeveralHours | None = None
    """The hours in which it takes its turns, or a list of them. With `otherwise`, it shows only
    while no other page is due."""

    @property
    def hours(self) -> tuple[Hours, ...]:
        if isinstance(self.when, Hours):
            return (self.when,)
        return self.when if isinstance(self.when, tuple) else ()

    @property
    def stale_content(self) -> Spec | None:
        return None if isinstance(self.when_stale, str) else self.when_stale


class Page(PageTimes):
    """One page of a playlist."""

    model_config = ConfigDict(json_schema_extra={"examples": [_EXAMPLE_PAGE]})

    content: PageContent
    """Any content but another playlist. It starts afresh at each turn."""
    name: Name | None = None
    """By default its kind, such as `clock`, `text` and `text-2`."""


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
    pages: tuple[Page, ...] = Field(min_length=1, max_length=MAX_PAGES, fail_fast=True)
    """The pages, in order."""
    transition: Transition = "none"
    """How a page gives way to the next. A slide or a fade adds half a second between them."""
    duration: PageSeconds | None = None
    """Seconds in place of the 5, for the pages that have no `duration`."""
    hold: Name | None = None
    """Stay on the page of this name."""

    @model_validator(mode="after")
    def _has_its_names_once(self) -> Self:
        names = list(self.names())
        if twice := [name for name in names if names.count(name) > 1]:
            raise ValueError(f"has two pages called {twice[0]}. Rename one")
        if self.hold and self.hold not in names:
            raise ValueError(f"hold = {self.hold} is no page. Use one of {', '.join(names)}")
        return self

    def names(self) -> Iterator[str]:
        taken = {page.name for page in self.pages}
        for page in self.pages:
            taken.add(name := page.name or _unused(page.content.kind, taken))
            yield name

    def build(self, stage: Stage) -> "Playlist":
        turns: list[Turn] = []
        for number, (name, page) in enumerate(zip(self.names(), self.pages, strict=True), 1):
            with blaming(f"Page {number}"):
                content = stage.built(page.content)
            turns.append(Turn.of(name, page, content, stage))
            check_kept(sum(turn.kept_bytes for turn in turns))
        return Playlist.of(self, turns, stage)

    def summary(self) -> str:
        return f"playlist of {len(self.pages)} page{'s' * (len(self.pages) > 1)}"


@dataclass(frozen=True)
class Turn:
    """A page that is built and weighed, so that a change to another page costs it nothing."""

    name: str
    page: Page
    content: Content
    load: float
    kept_bytes: int
    is_stale: bool = False
    _edges: dict[float, tuple[Loads, Loads]] = field(default_factory=dict)

    @classmethod
    def of(cls, name: str, page: Page, content: Content, stage: Stage) -> "Turn":
        saved = page.model_copy(update={"content": content.spec})
        return cls(
            name, saved, content, load(content.brightest(), stage.settings), kept_bytes(content)
        )

    def marked_stale(self, stage: Stage) -> "Turn":
        marked = Turn.of(self.name, self.page, StaleMark(self.content, stage.settings), stage)
        return replace(marked, is_stale=True)

    def edge_loads(self, duration_s: float, stage: Stage) -> tuple[Loads, Loads]:
        """Return the load of each column of the page's first picture, and of its last."""
        if duration_s not in self._edges:
            self._edges.clear()
            self._edges[duration_s] = (
                column_loads(self.content.picture(_ANY_TIME), stage.settings),
                column_loads(_last_picture(self.content, duration_s, _ANY_TIME), stage.settings),
            )
        return self._edges[duration_s]


@dataclass(frozen=True)
class Playlist:
    spec: PlaylistSpec
    stage: Stage
    turns: tuple[Turn, ...]
    durations_s: tuple[float, ...]
    ends_s: NDArray[np.float64]  # of each page and the transition after it

    @classmethod
    def of(cls, spec: PlaylistSpec, turns: Sequence[Turn], stage: Stage) -> "Playlist":
        """Make a playlist, with `turns` in place of the spec's pages."""
        durations_s = tuple(
            turn.page.duration or usual_duration_s(turn.content, spec.duration) for turn in turns
        )
        between_s = TRANSITION_S if spec.transition != "none" and len(turns) > 1 else 0
        spec = spec.model_copy(update={"pages": tuple(turn.page for turn in turns)})
        return cls(
            spec, stage, tuple(turns), durations_s, np.cumsum(np.add(durations_s, between_s))
        )

    @property
    def cycle_s(self) -> float:
        return float(self.ends_s[-1])

    @property
    def names(self) -> list[str]:
        return [turn.name for turn in self.turns]

    @property
    def hints(self) -> tuple[str, ...]:
        return hints_of(*(turn.content for turn in self.turns))

    def place(self, elapsed_s: float) -> Position:
        """The page that shows. While it is held, its time never runs out."""
        if self.spec.hold:
            return Position(self.names.index(self.spec.hold), elapsed_s, math.inf)
        first = self.turns[0]
        if len(self.turns) == 1 and first.page.name and not run_s(first.content):
            return Position(0, elapsed_s, math.inf)
        return place_in(self.ends_s, elapsed_s)

    def start_s(self, number: int) -> float:
        """The elapsed time at which that page begins."""
        return float(self.ends_s[number - 1]) if number and not self.spec.hold else 0.0

    def picture(self, moment: Moment) -> Pixels:
        number, into_s, _ = place = self.place(moment.elapsed_s)
        page = self.turns[number].content
        duration_s = self.durations_s[number]
        if not self._is_between(place):
            return page.picture(moment.at(into_s))
        old = _last_picture(page, duration_s, moment)
        new = self.turns[(number + 1) % len(self.turns)].content.picture(moment.at(0))
        share = min(max((into_s - duration_s) / TRANSITION_S, 0), 1)
        if self.spec.transition == "slide":
            return _slid(old, new, round(share * old.shape[1]))
        return _faded(old, new, share)

    def holds_s(self, moment: Moment) -> float:
        number, into_s, left_s = place = self.place(moment.elapsed_s)
        if self._is_between(place):
            return min(_TRANSITION_STEP_S, left_s)
        page_s = self.turns[number].content.holds_s(moment.at(into_s))
        return page_s if left_s == math.inf else min(page_s, self.durations_s[number] - into_s)

    def brightest(self) -> Pixels:
        heaviest = max(self.turns, key=lambda turn: turn.load)
        slide_load, number, columns = max(self._slides(), default=(0, 0, 0))
        if slide_load <= heaviest.load:
            return heaviest.content.brightest()
        old = _last_picture(self.turns[number].content, self.durations_s[number], _ANY_TIME)
        following = self.turns[(number + 1) % len(self.turns)]
        new = following.content.picture(_ANY_TIME)
        return _slid(old, new, columns)

    def carried_s(self, old: "Playlist", elapsed_s: float) -> float:
        """The elapsed time at which this one is where `old` was: on that page, or else the next."""
        number, into_s, left_s = place = old.place(elapsed_s)
        names = self.names
        old_names = old.names
        staying = [name for name in old_names[number:] + old_names[:number] if name in names]
        name = self.spec.hold or next(iter(staying), names[0])
        ours = names.index(name)
        if name != old_names[number]:
            return self.start_s(ours)
        duration_s = self.durations_s[ours]
        if old._is_between(place):
            into_s += duration_s - old.durations_s[number]
            return min(self.start_s(ours) + into_s, float(self.ends_s[ours]))
        into_s = carried_s(old.turns[number].content, self.turns[ours].content, into_s)
        if self.place(0).left_s == math.inf:
            return into_s
        into_s = into_s % duration_s if left_s == math.inf else min(into_s, duration_s)
        return self.start_s(ours) + into_s

    def _is_between(self, place: Position) -> bool:
        return place.left_s != math.inf and place.into_s + EARLY_S >= self.durations_s[place.number]

    def _slides(self) -> Iterator[tuple[float, int, int]]:
        """The most that each slide draws, and where: half of two pages can be more than either."""
        if self.spec.transition == "slide" and len(self.turns) > 1:
            pairs = zip(self.turns, self.durations_s, strict=True)
            edges = [turn.edge_loads(duration_s, self.stage) for turn, duration_s in pairs]
            for number, (_, last) in enumerate(edges):
                gains = np.cumsum(edges[(number + 1) % len(edges)][0] - last)
                yield float(last.sum() + gains.max()), number, int(gains.argmax()) + 1


def usual_duration_s(content: Content, least_s: float | None = None) -> float:
    """Return how long a page shows: `least_s`, and then until its scroll or animation has ended."""
    least_s = max(least_s or _USUAL_DURATION_S, run_s(content) or 0)
    if not content.cycle_s:
        return least_s
    rounds = math.ceil((least_s + reentry_s(content) - EARLY_S) / content.cycle_s)
    return rounds_s(content, rounds)


def _unused(kind: str, taken: Container[str | None]) -> str:
    names = (f"{kind}-{number}" if number > 1 else kind for number in count(1))
    return next(name for name in names if name not in taken)


def _last_picture(page: Content, duration_s: float, moment: Moment) -> Pixels:
    """Return a page's picture from just before its end, where a scroll would start again."""
    return page.picture(moment.at(duration_s - 0.001))


def _slid(old: Pixels, new: Pixels, columns: int) -> Pixels:
    return np.concatenate([old[:, columns:], new[:, :columns]], axis=1)


def _faded(old: Pixels, new: Pixels, share: float) -> Pixels:
    old_part = old[..., 3:] * np.float32(1 - share)
    new_part = new[..., 3:] * np.float32(share)
    alpha = old_part + new_part
    rgb = (old[..., :3] * old_part + new[..., :3] * new_part) / np.maximum(alpha, 1e-6)
    return np.asarray(np.concatenate([rgb, alpha], axis=2) + 0.5, np.uint8)
