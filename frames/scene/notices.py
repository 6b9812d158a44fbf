"""Notices: content that takes the whole panel in turn, and then hands it back."""

import math
from dataclasses import dataclass, replace
from typing import Annotated, Literal

from pydantic import ConfigDict

from ...config.errors import Busy, NotFound
from ...config.model import AnyCase
from ..core.content import Content, Spec, Stage
from ..core.fields import Seconds
from ..core.group import run_s
from ..kinds.playlist import usual_duration_s
from ..kinds.specs import AnySpec
from ..kinds.text import TextSpec
from ..kinds.text_or_content import TextOrContent, with_examples
from .layer import Layer, Placement

MAX_NOTICES = 32


class NoticeSpec(TextOrContent):
    """Content that interrupts. It ends after one scroll, or after 5 seconds if it stands still."""

    model_config = ConfigDict(
        json_schema_extra=with_examples(
            {"text": "Door!", "color": "red", "duration": 10},
            {"content": {"kind": "clock"}, "wake": True},
        )
    )

    content: AnySpec | None = None
    """Content of any kind, in place of a text's fields."""
    duration: Seconds | None = None
    """Seconds that it shows for."""
    hold: bool = False
    """Stay until dismissed, whatever `duration` and `repeat` say."""
    replace: bool | Annotated[Literal["current"], AnyCase] = False
    """Show at once, in place of the notices that show or wait; with `current`, in place of the one
    that shows. Otherwise it waits its turn."""
    wake: bool = False
    """Light the panel meanwhile, even if it is off or scheduled to be dark."""

    def shown(self) -> Spec:
        spec = super().shown()
        if not isinstance(spec, TextSpec):
            return spec
        repeat = self.repeat or spec.repeat or (None if self.duration else 1)
        return spec.model_copy(update={"repeat": None if self.hold else repeat})

    def length_s(self, content: Content) -> float:
        if self.hold:
            return math.inf
        if whole_s := (content.cycle_s or 0) * (self.repeat or 0) or run_s(content):
            return min(self.duration or math.inf, whole_s)
        return self.duration or usual_duration_s(content)


@dataclass(frozen=True)
class Notice:
    id: int
    spec: NoticeSpec
    layer: Layer

    @classmethod
    def build(cls, spec: NoticeSpec, source: str, canvas: Stage) -> "Notice":
        layer = Layer.build("notice", spec.shown(), Placement(), source, canvas)
        # What is built describes itself with images of the panel's size.
        small = layer.content.spec
        kept = {"content": small} if spec.content else {"icon": getattr(small, "icon", None)}
        return cls(0, spec.model_copy(update=kept), layer)

    def starting(self, start_s: float) -> "Notice":
        end_s = start_s + self.spec.length_s(self.layer.content)
        return replace(self, layer=replace(self.layer, start_s=start_s, end_s=end_s))


class Notices:
    """The first of `queue` shows. Times are monotonic."""

    def __init__(self) -> None:
        self.queue: list[Notice] = []
        self.last_id = 0

    @property
    def is_waking(self) -> bool:
        return bool(self.queue) and self.queue[0].spec.wake

    def staying(self, notice: Notice) -> list[Notice]:
        """Those that a new one does not replace."""
        if notice.spec.replace == "current":
            return self.queue[1:]
        return [] if notice.spec.replace else self.queue

    def add(self, notice: Notice, now_s: float) -> Notice:
        if len(staying := self.staying(notice)) >= MAX_NOTICES:
            raise Busy(
                f"{MAX_NOTICES} notices are waiting, which is the limit. Wait, dismiss some, or "
                "send this one with replace."
            )
        self.last_id += 1
        notice = replace(notice, id=self.last_id).starting(now_s)
        self.queue = [notice, *staying] if notice.spec.replace else [*staying, notice]
        return notice

    def dismiss(self, notice_id: int, now_s: float) -> None:
        ids = [notice.id for notice in self.queue]
        if notice_id not in ids:
            raise NotFound(f"There is no notice {notice_id}. It may have ended; list the notices.")
        if notice_id == ids[0]:
            self._next(now_s)
        else:
            del self.queue[ids.index(notice_id)]

    def expire(self, now_s: float) -> bool:
        count = len(self.queue)
        while self.queue and (end_s := self.queue[0].layer.end_s) <= now_s:
            self._next(end_s)
        return len(self.queue) < count

    def _next(self, start_s: float) -> None:
        self.queue[:2] = [notice.starting(start_s) for notice in self.queue[1:2]]
