"""Built content in its place, and how far it has played."""

from dataclasses import dataclass, replace

from ...config.errors import UserError
from ..asked.asked import AskedLayer
from ..asked.deadline import Deadline, Now
from ..asked.placement import WHOLE_PANEL, Placement
from ..core.color import opaque
from ..core.content import Content, Moment, Pixels, Spec, Stage, Still
from ..core.fields import Box
from ..kinds.playlist import Playlist
from ..times.zone import is_clock_set


@dataclass(frozen=True)
class Layer:
    asked: AskedLayer
    content: Content
    box: Box
    start_s: float  # monotonic
    skipped_s: float = 0.0  # how far it has been moved on, or back

    @property
    def name(self) -> str:
        return self.asked.name

    @property
    def placement(self) -> Placement:
        return self.asked.placement

    def at(self, elapsed_s: float, now: Now) -> "Layer":
        """Move it on or back, so that this much of its content has now elapsed."""
        return replace(self, skipped_s=elapsed_s - self._running_s(now))

    def moment(self, now: Now) -> Moment:
        elapsed_s = max(0.0, self._running_s(now) + self.skipped_s)
        return Moment(elapsed_s, now.unix_s, is_clock_set(now.unix_s))

    def page_name(self, now: Now) -> str | None:
        """Return the name of the page that shows, if it is a playlist."""
        if not isinstance(self.content, Playlist):
            return None
        return self.content.names[self.content.place(self.moment(now).elapsed_s).number]

    def _running_s(self, now: Now) -> float:
        start_at = self.placement.start_at
        return now.monotonic_s - self.start_s if start_at is None else now.unix_s - start_at


class _StreamSpec(Spec):
    source: str

    def build(self, stage: Stage) -> Content:
        raise UserError("A stream cannot be shown again. Start its sender.")

    def summary(self) -> str:
        return f"stream from {self.source}"


def stream_layer(name: str, picture: Pixels, source: str, timeout_s: float, now: Now) -> Layer:
    """Make a layer of one frame of a live stream. It ends when the stream goes quiet."""
    height, width = picture.shape[:2]
    spec = _StreamSpec(source=source)
    asked = AskedLayer(name, spec, WHOLE_PANEL, source, Deadline.after(timeout_s, now))
    return Layer(asked, Still(spec, opaque(picture)), Box(0, 0, width, height), now.monotonic_s)
