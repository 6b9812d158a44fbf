"""Notices: texts that take the whole panel in turn, and then hand it back."""

import math
from dataclasses import dataclass, replace

from pydantic import ConfigDict

from ...config.errors import Busy, NotFound
from ..core.content import Content, Stage
from ..core.fields import Seconds
from ..kinds.text import TextSpec
from .layer import Layer, Placement

MAX_NOTICES = 32
_STILL_TEXT_S = 5.0


class NoticeSpec(TextSpec):
    """A text that interrupts. It ends after one scroll, or after 5 seconds if it stands still."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"text": "Door!", "color": "red", "duration": 10}]}
    )

    duration: Seconds | None = None
    """Seconds that it shows for."""
    hold: bool = False
    """Stay until dismissed, whatever `duration` and `repeat` say."""
    replace: bool = False
    """Show at once, in place of the notices that show or wait. Otherwise it waits its turn."""

    def build(self, stage: Stage) -> Content:
        repeat = None if self.hold else self.repeat or (None if self.duration else 1)
        return TextSpec.build(self.model_copy(update={"repeat": repeat}), stage)

    def length_s(self, content: Content) -> float:
        if self.hold:
            return math.inf
        if content.cycle_s and self.repeat:
            return min(self.duration or math.inf, content.cycle_s * self.repeat)
        return self.duration or content.cycle_s or _STILL_TEXT_S


@dataclass(frozen=True)
class Notice:
    id: int
    spec: NoticeSpec
    layer: Layer

    @classmethod
    def build(cls, spec: NoticeSpec, source: str, canvas: Stage) -> "Notice":
        return cls(0, spec, Layer.build("notice", spec, Placement(), source, canvas))

    def starting(self, start_s: float) -> "Notice":
        end_s = start_s + self.spec.length_s(self.layer.content)
        return replace(self, layer=replace(self.layer, start_s=start_s, end_s=end_s))


class Notices:
    """The first of `queue` shows. Times are monotonic."""

    def __init__(self) -> None:
        self.queue: list[Notice] = []
        self.last_id = 0

    def add(self, notice: Notice, now_s: float) -> Notice:
        if notice.spec.replace:
            self.queue.clear()
        if len(self.queue) >= MAX_NOTICES:
            raise Busy(
                f"{MAX_NOTICES} notices are waiting, which is the limit. Wait, dismiss some, or "
                "send this one with replace."
            )
        self.last_id += 1
        self.queue.append(replace(notice, id=self.last_id).starting(now_s))
        return self.queue[-1]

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
