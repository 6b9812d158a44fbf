"""All that a reply is made from. It is immutable, so reading it waits for nothing."""

from datetime import datetime
from typing import NamedTuple

from ...frames.asked.asked import AskedLayer, AskedPage
from ...frames.asked.deadline import Now
from ...frames.asked.due import next_due
from ...frames.asked.rotation import page_in
from ...frames.kinds.playlist import Playlist
from ...frames.scene.blackness import why_black_now
from ...frames.scene.layer import Layer
from ...frames.scene.pieces import Built, key_of
from ...frames.scene.scene import Scene
from ...frames.scene.sign import Sign
from ..panel.painter import Painted
from ..state.keeper import Changed

DUE_FORMAT = "%a %Y-%m-%d at %H:%M"


class View(NamedTuple):
    sign: Sign
    painted: Painted
    now: Now
    changed: Changed | None = None  # the change that it is the reply to

    @property
    def scene(self) -> Scene:
        """The sign's scene, with the stream that covers it."""
        return Scene(self.sign.scene.layers, self.sign.scene.notice, self.painted.scene.stream)

    def is_waiting(self, layer: AskedLayer) -> bool:
        """Whether a layer waits for the end of the schedule's preset."""
        return self.sign.asked.layers.get(layer.name) is not layer

    def playing(self, layer: AskedLayer) -> Layer | None:
        """Return the layer as it was built, unless it is parked or waits."""
        return None if self.is_waiting(layer) else self.sign.scene.layers.get(layer.name)

    def is_passed_over(self, page: AskedPage, layer: AskedLayer) -> bool:
        """Whether a page's `when` keeps it out of the rotation."""
        if not page.spec.when or self.is_waiting(layer):
            return False
        playing = self.playing(layer)
        content = playing.content if playing else None
        return not isinstance(content, Playlist) or page.name not in content.names

    def next_due(self, page: AskedPage) -> datetime | None:
        return next_due(page, self.sign.asked.schedule.place, self.now.unix_s)

    def why_none_due(self, layer: AskedLayer) -> str | None:
        if self.playing(layer) or not any(self.is_passed_over(page, layer) for page in layer.pages):
            return None
        starts = [(start, page.name) for page in layer.pages if (start := self.next_due(page))]
        if not starts:
            return "No page is due, and none will be. Add one, or change their dates."
        start, name = min(starts)
        return f"No page is due. The next is {name}, on {start:{DUE_FORMAT}}."

    def why_unseen(self, layer: AskedLayer) -> str | None:
        if self.is_waiting(layer):
            preset = self.sign.asked.interlude and self.sign.asked.interlude.preset
            return f"The schedule shows the preset {preset}. This waits for that period's end."
        playing = self.playing(layer)
        return self.painted.why_dark() or (self.scene.why_covered(playing) if playing else None)

    def why_black(self, layer: Layer) -> str | None:
        """Say why a layer that is in view gives no light, if that is known."""
        if not layer.placement.opacity:
            return "Its opacity is 0."
        spec = layer.asked.spec
        if name := layer.page_name(self.now):
            spec = page_in(layer.asked, name).spec.content if layer.asked.pages else spec
        outcome = self.sign.outcomes.get(key_of(spec, layer.placement.region))
        always = outcome.why_black if isinstance(outcome, Built) else None
        return always or why_black_now(layer.content, layer.moment(self.now))
