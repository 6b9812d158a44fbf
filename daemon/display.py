"""The display: what every way in calls. Any thread may call it."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from importlib.metadata import version

from ..config.errors import UserError
from ..config.settings import Settings
from ..frames.core.content import Content, Pixels, Spec, Stage, hints_of
from ..frames.scene.layer import MAIN, Layer, Now, Placement
from ..frames.scene.notices import Notice, NoticeSpec
from ..frames.scene.scene import Scene
from ..frames.scene.schedule import Schedule
from ..frames.scene.stream import stream_layer
from .panel.dimmer import BrightnessRequest, Dimmer
from .panel.loop_status import LoopStatus
from .panel.painter import Painter
from .panel.panel import Panel
from .state.library import Library
from .state.reloads import Reloads
from .state.saved import Saved, rebuilt, snapshot
from .state.store import Store, state_folder
from .state.timetable import Timetable
from .status import (
    Brightness,
    LayerStatus,
    NoticeStatus,
    PageStatus,
    PanelStatus,
    Size,
    Status,
)

log = logging.getLogger(__name__)

STREAM_TIMEOUT_S = 2.5
_CANNOT_PAINT = "The next picture cannot be drawn. Replace the content, and report the log."
_EMPTY = "There is nothing to show. Try `tlcmatrix text Hello`."
_WHOLE_PANEL = Placement()


def _now() -> Now:
    return Now(time.monotonic(), time.time())


@lru_cache(maxsize=64)
def _log_once(hint: str) -> None:
    log.warning(hint)


class Display:
    """Opening it starts the loop and brings back the saved state. Bad input raises UserError.

    A feature builds its content on `stage`, which is slow, and then changes `scene` or `library`
    inside `changing`, which must be quick.
    """

    def __init__(self, settings: Settings, carried: Saved | None = None) -> None:
        """`carried` is the snapshot of the display that this one replaces."""
        self.settings = settings
        self.scene, self.library = Scene(), Library()
        self.stage = Stage(*settings.canvas_size, settings, self.library.icons)
        self.reloads = Reloads()
        self.frames_by_source = Counter[str]()
        self.dropped_by_source = Counter[str]()
        self._version, self._started_s = version("tlcmatrix"), time.monotonic()
        self._lock = threading.Condition()
        self._listeners: list[Callable[[], None]] = []
        self._is_closing = False
        self._paint_problem: str | None = None
        self._timetable = Timetable(self.scene, self.library, self.stage, self.changing)
        self._panel = Panel(settings)
        self._dimmer = Dimmer(self._panel.scale)
        self._painter = Painter(settings, self.scene, self._dimmer, self._panel)
        self._store = Store(state_folder(settings), self.snapshot)
        saved, lost = (carried, []) if carried else self._store.load()
        if saved:
            self.restore(saved, lambda error: lost.append(str(error)))
        if lost:
            self._store.set_aside(f"holds what cannot be shown now. {' '.join(lost)}")
        with self.changing("restored" if lost or carried else None):
            pass
        self._thread = threading.Thread(target=self._animate, name="display", daemon=True)
        self._thread.start()

    def close(self) -> None:
        with self._lock:
            self._is_closing = True
            self._lock.notify()
        self._thread.join()
        self._panel.close()
        self._store.close()

    def subscribe(self, listener: Callable[[], None]) -> None:
        """It is called, from any thread, when content or brightness changes. It must not block."""
        self._listeners.append(listener)

    def show(
        self, spec: Spec, source: str, name: str = MAIN, placement: Placement = _WHOLE_PANEL
    ) -> LayerStatus:
        layer = Layer.build(name, spec, placement, source, self.stage)
        with self._lock:
            with self.changing(f"layer {name}") as now:
                replaced = self.scene.layers.get(name)
                layer = self.scene.show(layer, now)
            self.took(layer.content, source)
            return LayerStatus.of(layer, self._painter, now, replaced)

    def took(self, content: Content, source: str) -> None:
        """Count new content, and log its hints, since MQTT has no reply to put them in."""
        self.frames_by_source[source] += 1
        for hint in hints_of(content):
            _log_once(hint)

    def remove(self, name: str) -> None:
        with self.changing(f"layer {name}"):
            self.scene.remove(name)

    def clear(self) -> None:
        with self.changing("clear"):
            self.scene.clear()

    def next_page(self, step: int = 1) -> None:
        """A step of -1 turns back."""
        with self.changing("turn") as now:
            self.scene.next_page(now, step)

    def stream(
        self, picture: Pixels, source: str, key: str = "", timeout_s: float = STREAM_TIMEOUT_S
    ) -> None:
        """RGB of the canvas's size covers the layers until `timeout_s` passes with no other."""
        with self.changing() as now:
            layer = stream_layer(source + key, picture, source, now.monotonic_s, timeout_s)
            if layer.name not in self.scene.streams and self.scene.end_test_pattern():
                self._store.changed("test pattern")
            self.scene.streams[layer.name] = layer
            self.frames_by_source[source] += 1

    def end_stream(self, source: str, key: str = "") -> None:
        with self.changing():
            self.scene.streams.pop(source + key, None)

    def notify(self, spec: NoticeSpec, source: str) -> NoticeStatus:
        notice = Notice.build(spec, source, self.stage)
        with self._lock:
            with self.changing("notices") as now:
                notice = self.scene.notify(notice, now)
            self.took(notice.layer.content, source)
            return NoticeStatus.of(notice, self.scene.notices.queue, self._painter, now)

    def dismiss(self, notice_id: int | None = None, every: bool = False) -> None:
        """With no id, the notice that shows, if there is one."""
        with self.changing("notices") as now:
            notices = self.scene.notices
            if every:
                notices.queue.clear()
            elif notice_id is not None:
                notices.dismiss(notice_id, now.monotonic_s)
            elif notices.queue:
                notices.dismiss(notices.queue[0].id, now.monotonic_s)

    def set_brightness(self, request: BrightnessRequest) -> Brightness:
        with self._lock:
            with self.changing("brightness") as now:
                self._dimmer.fade(self._panel.duty, request.fade, now)
                self._dimmer.set(request)
            return self.brightness()

    def set_ceiling(self, name: str, percent: float, fade_s: float = 0) -> None:
        """Hold the brightness at or below `percent`. It is not saved."""
        with self.changing() as now:
            if not self._dimmer.is_fading(now):
                self._dimmer.fade(self._panel.duty, fade_s, now)
            self._dimmer.ceilings_percent[name] = percent

    def set_schedule(self, schedule: Schedule) -> None:
        with self.changing("schedule"):
            for period in schedule.periods:
                if period.preset:
                    self.library.preset(period.preset)
            self._dimmer.schedule = schedule
        self._follow_schedule()

    def schedule(self) -> Schedule:
        return self._dimmer.schedule

    def picture(self) -> Pixels:
        """RGB of the panel's size, before gamma and brightness."""
        return self._panel.picture

    def light(self) -> Pixels:
        """RGB of the panel's size, as the LEDs look."""
        with self._lock:
            return self._panel.light()

    def layer_spec(self, name: str) -> Spec | None:
        layer = self.scene.layers.get(name)
        return layer.content.spec if layer else None

    @property
    def fault(self) -> str | None:
        """Why the loop is not running, if it is not."""
        return self._panel.supervisor.fault

    def brightness(self) -> Brightness:
        with self._lock:
            return Brightness.of(self._dimmer, self._panel, self._painter)

    def status(self) -> Status:
        with self._lock:
            now, scene, panel, painter = _now(), self.scene, self._panel, self._painter
            width, height = self.settings.canvas_size
            queue, streams = scene.notices.queue, list(scene.streams.values())
            summaries = [layer.content.spec.summary() for layer in reversed(scene.visible())]
            problems = [self.fault, self._store.problem, self._paint_problem, self.reloads.problem]
            problems += [self._timetable.problem, *panel.supervisor.report.faults]
            return Status(
                version=self._version,
                uptime_s=round(now.monotonic_s - self._started_s, 1),
                panel=PanelStatus.of(self.settings, panel),
                canvas=Size(width=width, height=height),
                showing=", ".join(summaries) or "nothing",
                dark=painter.why_dark() or (None if summaries else _EMPTY),
                layers=[LayerStatus.of(layer, painter, now) for layer in scene.stack()],
                pages=PageStatus.all_of(scene.layers.get(MAIN), painter, now),
                page=scene.page_name(now),
                transition=getattr(self.layer_spec(MAIN), "transition", "none"),
                presets=sorted(self.library.presets),
                preset=scene.preset,
                notices=[NoticeStatus.of(each, queue, painter, now) for each in queue],
                stream=streams[-1].source if streams else None,
                brightness=self.brightness(),
                current_ma=round(panel.draw_ma, 2),
                loop=LoopStatus.of(panel.supervisor),
                problems=[problem for problem in problems if problem],
            )

    def snapshot(self) -> Saved:
        with self._lock:
            return snapshot(self.scene, self._dimmer, self.library, _now())

    def restore(
        self, saved: Saved, on_loss: Callable[[UserError], None], saved_as: str | None = None
    ) -> None:
        """In place of all that is there. If `on_loss` raises, nothing changes."""
        scene, library = rebuilt(saved, self.stage, _now(), on_loss)
        with self.changing(saved_as):
            self.scene.adopt(scene)
            self.library.adopt(library)
            self._dimmer.set(saved.level)
            self._dimmer.schedule = saved.schedule
        self._follow_schedule()

    @contextmanager
    def reading(self) -> Iterator[Now]:
        """No other thread changes anything meanwhile."""
        with self._lock:
            yield _now()

    @contextmanager
    def changing(self, saved_as: str | None = None) -> Iterator[Now]:
        """When the block ends, the change is on its way to the LEDs."""
        with self._lock:
            if self.scene.expire(now := _now()):
                self._store.changed("time")
            yield now
            if saved_as:
                self._store.changed(saved_as)
            due_s = self._painter.due_s
            if self._painter.paint(now) or saved_as:
                for listener in self._listeners:
                    listener()
            if self._painter.due_s < due_s:
                self._lock.notify()

    def _animate(self) -> None:
        while not self._is_closing:
            least_s = self._paint_next()
            with self._lock:
                if not self._is_closing:
                    wait_s = max(least_s, self._painter.due_s - time.monotonic())
                    self._lock.wait(min(wait_s, threading.TIMEOUT_MAX))

    def _follow_schedule(self) -> None:
        self._timetable.follow(lambda: self._dimmer.schedule.preset_at(time.time()))

    def _paint_next(self) -> float:
        """Returns the least time to leave to requests."""
        try:
            # Not only when a picture is due: a steady flow of requests keeps putting that off.
            self._follow_schedule()
            if self._painter.due_s <= time.monotonic():
                with self.changing():
                    pass
        except Exception:
            if not self._paint_problem:
                log.exception(_CANNOT_PAINT)
            self._paint_problem = _CANNOT_PAINT
            return 1.0
        self._paint_problem = None
        return 0.001
