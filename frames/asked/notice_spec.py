"""A request for a notice: content that takes the whole panel for a while, and then hands back."""

import math
from typing import Annotated, Literal

from pydantic import ConfigDict

from ...config.durations import Seconds
from ...config.model import AnyCase
from ..core.content import Content, Spec
from ..core.group import run_s
from ..core.rounds import rounds_s
from ..kinds.playlist import usual_duration_s
from ..kinds.specs import AnySpec
from ..kinds.text import TextSpec, with_examples
from ..kinds.text_or_content import TextOrContent


class NoticeSpec(TextOrContent):
    """Content that interrupts. It ends after one scroll, or after 5 seconds if it stands still."""

    model_config = ConfigDict(
        json_schema_extra=with_examples(
            {"text": "Door!", "color": "red", "duration": 10},
            {"content": {"kind": "clock"}, "wake": True},
        )
    )

    fields_beside_content = ("repeat",)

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

    def kept_as(self, small: Spec) -> "NoticeSpec":
        """Return this request with the smaller images of its content's own spec."""
        kept = {"content": small} if self.content else {"icon": getattr(small, "icon", None)}
        return self.model_copy(update=kept)

    def length_s(self, content: Content) -> float:
        if self.hold:
            return math.inf
        if whole_s := rounds_s(content, self.repeat or 0) or run_s(content):
            return min(self.duration or math.inf, whole_s)
        return self.duration or usual_duration_s(content)
