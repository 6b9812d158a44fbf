"""The pieces that are built and parked one by one: each page, each other layer, and each notice."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, cast

from ...config.errors import UserError
from ..asked.asked import Asked, AskedLayer, Layers
from ..core.build_cache import Reads
from ..core.content import Content, Spec, Stage
from ..core.fields import Box
from ..core.memory_budget import check_kept, kept_bytes
from ..core.weight import weight_of
from ..kinds.playlist import Page, PageContent, Turn
from .blackness import why_always_black

Key = tuple[bytes, str | None]


class Piece(NamedTuple):
    title: str  # such as "page rain"
    spec: Spec
    region: str | None

    @property
    def key(self) -> Key:
        return key_of(self.spec, self.region)


def key_of(spec: Spec, region: str | None) -> Key:
    return weight_of(spec).digest, region


@dataclass(frozen=True)
class Built:
    content: Content
    stage: Stage  # of the content's own size
    reads: Reads
    kept_bytes: int

    @cached_property
    def turn(self) -> Turn:
        """This piece as a page of a playlist, which is still to be given its name and its times."""
        page = Page.model_construct(content=cast(PageContent, self.content.spec))
        return Turn.of("", page, self.content, self.stage)

    @cached_property
    def why_black(self) -> str | None:
        return None if self.turn.load else why_always_black(self.content, self.stage.settings)

    @cached_property
    def stale_turn(self) -> Turn:
        return self.turn.marked_stale(self.stage)


@dataclass(frozen=True)
class Parked:
    """Why a piece cannot be built now."""

    kind: type[UserError]
    reason: str
    reads: Reads
    kept_bytes: int = 0

    def error(self, piece: Piece) -> UserError:
        return self.kind(f"The {piece.title}: {self.reason}")


Outcome = Built | Parked
Outcomes = Mapping[Key, Outcome]


def pieces_of_layers(layers: Iterable[AskedLayer]) -> Iterator[Piece]:
    for layer in layers:
        region = layer.placement.region
        if not layer.pages:
            yield Piece(f"layer {layer.name}", layer.spec, region)
        for page in layer.pages:
            yield Piece(f"page {page.name}", page.spec.content, region)
            if stand_in := page.spec.stale_content:
                yield Piece(f"stale content of page {page.name}", stand_in, region)


def pieces_of(asked: Asked) -> Iterator[Piece]:
    yield from pieces_of_layers(asked.every_layer())
    for notice in asked.notices:
        yield Piece(f"notice {notice.id}", notice.content, None)


def stage_in(region: str | None, canvas: Stage) -> Stage:
    """Return a stage of the region's size, which has read nothing yet."""
    box = Box.of(region, canvas.width, canvas.height)
    return replace(canvas, width=box.width, height=box.height, reads={})


def build(piece: Piece, canvas: Stage, others_bytes: int = 0) -> Outcome:
    """Build a piece beside others that keep so much memory. It may decode, so it is slow."""
    stage = replace(canvas, reads={})
    try:
        stage = stage_in(piece.region, canvas)
        content = stage.built(piece.spec)
        own_bytes = kept_bytes(content)
        check_kept(others_bytes + own_bytes)
    except UserError as error:
        return Parked(type(error), str(error), stage.reads)
    return Built(content, stage, stage.reads, own_bytes)


def check_can_show(preset: Layers, canvas: Stage) -> Built | None:
    """Raise `UserError` if no piece of these layers can be built.

    It returns the first that can. Keep that until the layers show, and it is not built again.
    """
    first_fault = None
    for piece in pieces_of_layers(preset.values()):
        outcome = build(piece, canvas)
        if isinstance(outcome, Built):
            return outcome
        first_fault = first_fault or outcome.error(piece)
    if first_fault:
        raise first_fault
    return None
