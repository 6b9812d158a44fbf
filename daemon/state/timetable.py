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
    def __init__(
        self,
        scene: Scene,
        library: Library,
        canvas: Stage,
        changing: Callable[[str], AbstractContextManager[Now]],
    ) -> None:
        self._scene, self._library, self._canvas, self._changing = scene, library, canvas, changing
        self._failed: tuple[str, Preset | None] | None = None
        self._busy = threading.Lock()
        self.problem: str | None = None

    def follow(self, preset_now: Callable[[], str | None]) -> None:
        """It may decode, so call it without the display's lock."""
        with self._busy:
            # Asked only now, since the schedule may have changed during the wait.
            wanted = preset_now()
            attempt = (wanted, self._library.presets.get(wanted)) if wanted else None
            if attempt and attempt == self._failed:
                return
            self._failed = self.problem = None
            if wanted == (self._scene.interlude and self._scene.interlude.preset):
                return
            try:
                self._change_to(wanted)
            except UserError as error:
                self._failed = attempt
                self.problem = f"The schedule cannot show the preset {wanted}: {error}"
                log.warning(self.problem)
                self._change_to(None)

    def _change_to(self, name: str | None) -> None:
        layers = [each.build(self._canvas) for each in self._library.preset(name)] if name else []
        with self._changing("schedule") as now:
            if name:
                self._scene.show_preset(name, layers, now, for_a_while=True)
            else:
                self._scene.end_interlude()
                self._scene.expire(now)
