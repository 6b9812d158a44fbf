"""Shows the schedule's preset when its period begins, and hands back when that ends."""

import logging
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager

from ...config.errors import UserError
from ...frames.core.content import Stage
from ...frames.scene.layer import Now
from ...frames.scene.scene import Scene
from .library import Library, Preset

log = logging.getLogger(__name__)


class Timetable:
    def __init__(self, scene: Scene, library: Library, canvas: Stage) -> None:
        self._scene, self._library, self._canvas = scene, library, canvas
        self._failed: tuple[str, Preset | None] | None = None
        self._busy = threading.Lock()
        self.problem: str | None = None

    def follow(
        self, wanted: str | None, changing: Callable[[str], AbstractContextManager[Now]]
    ) -> None:
        """It may decode, so call it without the display's lock."""
        with self._busy:
            if self._failed and self._failed == (wanted, self._library.presets.get(wanted or "")):
                return
            self._failed = self.problem = None
            if wanted == (self._scene.interlude and self._scene.interlude.preset):
                return
            try:
                self._change_to(wanted, changing)
            except UserError as error:
                self._failed = (wanted or "", self._library.presets.get(wanted or ""))
                self.problem = f"The schedule cannot show the preset {wanted}: {error}"
                log.warning(self.problem)
                self._change_to(None, changing)

    def _change_to(
        self, name: str | None, changing: Callable[[str], AbstractContextManager[Now]]
    ) -> None:
        layers = [each.build(self._canvas) for each in self._library.preset(name)] if name else []
        with changing("schedule") as now:
            if name:
                self._scene.show_preset(name, layers, now, for_a_while=True)
            else:
                self._scene.end_interlude()
                self._scene.expire(now)
