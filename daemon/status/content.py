"""What the status says of each layer, page and notice."""

import math
from datetime import datetime

from pydantic import computed_field

from ...config.errors import cause_and_advice
from ...config.model import Model
from ...frames.asked.asked import AskedLayer, AskedNotice, AskedPage
from ...frames.asked.notices import current_notice
from ...frames.asked.placement import MAIN, Placement
from ...frames.core.content import hints_of
from ...frames.kinds.playlist import PlaylistSpec, usual_duration_s
from ...frames.scene.expiry import is_stale, notice_length_s
from ...frames.scene.losses import lost_pages
from ...frames.scene.pieces import Built, Outcome, Parked, pieces_of_layers
from ...frames.scene.scene import height_of
from .view import DUE_FORMAT, View


class ContentStatus(Model):
    summary: str
    unseen: str | None
    """Why it cannot be seen, or not all of it, and what to do about that."""
    hints: list[str]
    """Why it may not look as was meant, or what it has replaced."""
    parked: bool
    """It is kept, but cannot be shown now. `unseen` says why. It comes back when it can."""

    @computed_field  # type: ignore[prop-decorator]
    @property
    def remarks(self) -> list[str]:
        """`unseen` and the `hints`, without the advice that names a command."""
        return [cause_and_advice(each)[0] for each in (self.unseen, *self.hints) if each]


class LayerStatus(ContentStatus, Placement):
    name: str
    source: str
    """The way in that it came by, such as `http` or `mqtt`."""
    remaining_s: float | None

    @classmethod
    def all_of(cls, view: View) -> list["LayerStatus"]:
        layers = sorted(view.sign.asked.layers.values(), key=lambda each: height_of(each.placement))
        return [cls.of(layer, view) for layer in layers]

    @classmethod
    def of(cls, layer: AskedLayer, view: View) -> "LayerStatus":
        outcomes = [view.sign.outcomes.get(piece.key) for piece in pieces_of_layers([layer])]
        why_parked = _why_parked(*outcomes)
        playing = view.playing(layer)
        why_black = view.why_black(playing) if playing and not layer.pages else None
        return cls(
            **layer.placement.model_dump(),
            name=layer.name,
            summary=layer.spec.summary(),
            source=layer.source,
            remaining_s=rounded(layer.end.left_s(view.now)),
            unseen=why_parked or view.why_unseen(layer) or view.why_none_due(layer) or why_black,
            parked=bool(why_parked),
            hints=[*_hints(*outcomes), *_replacement_hints(layer, view)],
        )


class PageStatus(ContentStatus):
    name: str
    duration_s: float
    remaining_s: float | None
    """Of its lifetime."""
    showing: bool
    """Whether it is its turn."""
    held: bool
    stale: bool
    waiting: bool = False
    """Its `when` passes it over for now."""
    next_due: str | None = None
    """While it waits: when its hours next begin, on the sign's own clock."""

    @classmethod
    def all_of(cls, view: View) -> list["PageStatus"]:
        """List the pages of the main layer, and then those that wait for an exclusive period."""
        asked = view.sign.asked
        groups = (asked.layers, asked.usual_layers) if asked.is_exclusive else (asked.layers,)
        pages: dict[str, PageStatus] = {}
        for layer in (group[MAIN] for group in groups if MAIN in group):
            for page in layer.pages:
                if page.name not in pages:
                    pages[page.name] = cls.of(page, layer, view)
        return list(pages.values())

    @classmethod
    def of(cls, page: AskedPage, layer: AskedLayer, view: View) -> "PageStatus":
        outcome = view.sign.outcome(page.spec.content, layer.placement.region)
        playing = view.playing(layer)
        showing = playing.page_name(view.now) if playing else None
        why_parked = _why_parked(outcome)
        is_waiting = not why_parked and view.is_passed_over(page, layer)
        begins = view.next_due(page) if is_waiting else None
        why_waiting = _why_waiting(page, layer, begins) if is_waiting else None
        unseen = why_parked or why_waiting or view.why_unseen(layer) or _why_black(outcome)
        if not unseen and showing == layer.held_page != page.name:
            unseen = f"The page {showing} is held. `tlcmatrix pages --resume` goes on."
        return cls(
            name=page.name,
            summary=page.spec.content.summary(),
            duration_s=round(_duration_s(page, layer, outcome), 2),
            remaining_s=rounded(page.end.left_s(view.now)),
            showing=page.name == showing,
            held=page.name == layer.held_page,
            stale=is_stale(page, view.sign.derived_at),
            waiting=is_waiting,
            next_due=begins.isoformat(timespec="minutes") if begins else None,
            unseen=unseen,
            parked=bool(why_parked),
            hints=_hints(outcome),
        )

    @classmethod
    def ended(cls, page: AskedPage) -> "PageStatus":
        """Describe a page whose time was over before it could show."""
        return cls(
            name=page.name,
            summary=page.spec.content.summary(),
            duration_s=0,
            remaining_s=0,
            showing=False,
            held=False,
            stale=True,
            unseen="Its time is over, so it has been removed.",
            parked=False,
            hints=[],
        )


class NoticeStatus(ContentStatus):
    id: int
    showing: bool
    """Whether it is its turn."""
    remaining_s: float | None
    """Of its time on the panel. None if it holds until dismissed."""

    @classmethod
    def of(cls, notice: AskedNotice, view: View) -> "NoticeStatus":
        outcome = view.sign.outcome(notice.content)
        length_s = notice_length_s(notice, view.sign.outcomes) or 0
        why_parked = _why_parked(outcome)
        return cls(
            id=notice.id,
            summary=notice.content.summary(),
            showing=notice.start is not None,
            remaining_s=rounded(length_s + (notice.start.left_s(view.now) if notice.start else 0)),
            unseen=why_parked or _why_notice_is_unseen(notice, view) or _why_black(outcome),
            parked=bool(why_parked),
            hints=_hints(outcome),
        )


def _why_notice_is_unseen(notice: AskedNotice, view: View) -> str | None:
    dark = view.painted.why_dark()
    if dark and not (notice.spec.wake or view.painted.level.on):
        dark = "The panel is off. `tlcmatrix notify --wake`, or `wake`, lights it for a notice."
    current = current_notice(view.sign.asked)
    if current and current is not notice and (notice.spec.wake or not dark):
        return f"It waits for notice {current.id} to end. `tlcmatrix dismiss` ends that now."
    scene = view.scene
    return dark or (scene.why_covered(scene.notice) if scene.notice else None)


def _why_waiting(page: AskedPage, layer: AskedLayer, begins: datetime | None) -> str:
    if page.spec.hours:
        return f"It is not due until {begins:{DUE_FORMAT}}." if begins else "Its dates are over."
    reason = "It shows only while no other page is due."
    if always_due := [each.name for each in layer.pages if not each.spec.when]:
        reason += f" These have no hours, so they always are: {', '.join(always_due)}."
    return reason


def _why_parked(*outcomes: Outcome | None) -> str | None:
    """Give the first reason, if none of these could be built."""
    parked = [outcome for outcome in outcomes if isinstance(outcome, Parked)]
    return f"It is parked. {parked[0].reason}" if len(parked) == len(outcomes) else None


def _why_black(outcome: Outcome) -> str | None:
    return outcome.why_black if isinstance(outcome, Built) else None


def _hints(*outcomes: Outcome | None) -> list[str]:
    return list(hints_of(*(each.content for each in outcomes if isinstance(each, Built))))


def _replacement_hints(layer: AskedLayer, view: View) -> list[str]:
    old = view.changed.before.asked.usual_layers.get(layer.name) if view.changed else None
    if not old or not (lost := lost_pages(old, layer)):
        return []
    return [
        f"This has replaced the pages: {', '.join(lost)}. `tlcmatrix undo` brings them back. To "
        "take turns with pages, send it as a page."
    ]


def _duration_s(page: AskedPage, layer: AskedLayer, outcome: Outcome) -> float:
    if page.spec.duration or not isinstance(outcome, Built):
        return page.spec.duration or 0
    usual_s = layer.spec.duration if isinstance(layer.spec, PlaylistSpec) else None
    return usual_duration_s(outcome.content, usual_s)


def rounded(seconds: float) -> float | None:
    return None if seconds == math.inf else round(max(0.0, seconds), 2)
