"""The display: what every way in calls. Any thread may call it."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib.metadata import version

from ..config.settings import Settings
from ..frames.core.content import Pixels, Spec, Stage
from ..frames.scene.layer import MAIN, Layer, Now, Placement
from ..frames.scene.notices import Notice, NoticeSpec
from ..frames.scene.scene import Scene
from ..frames.scene.schedule import Schedule
from ..frames.scene.stream import stream_layer
from .panel.dimmer import BrightnessRequest, Dimmer
from .panel.painter import Painter
from .panel.panel import Panel
from .state.reloads import Reloads
from .state.saved import Saved, restore, snapshot
from .state.store import Store, state_folder
from .status import Brightness, LayerStatus, LoopStatus, NoticeStatus, PanelStatus, Size, Status

log = logging.getLogger(__name__)

STREAM_TIMEOUT_S = 2.5
_CANNOT_PAINT = "The next picture cannot be drawn. Replace the content, and report the log."
_WHOLE_PANEL = Placement()


def _now() -> Now:
    return Now(time.monotonic(), time.time())


class Display:
    """Opening it starts the loop and brings back the saved state. Bad input raises UserError."""

    def __init__(self, settings: Settings, carried: Saved | None = None) -> None:
        """`carried` is the snapshot of the display that this one replaces."""
        self.settings = settings
        self.stage = Stage(*settings.canvas_size, settings)
        self.reloads = Reloads()
        self.frames_by_source = Counter[str]()
        self.dropped_by_source = Counter[str]()
        self._version, self._started_s = version("tlcmatrix"), time.monotonic()
        self._lock = threading.Condition()
        self._listeners: list[Callable[[], None]] = []
        self._scene = Scene()
        self._is_closing = False
        self._paint_problem: str | None = None
        self._panel = Panel(settings)
        self._dimmer = Dimmer(self._panel.scale)
        self._painter = Painter(settings, self._scene, self._dimmer, self._panel)
        self._store = Store(state_folder(settings), self.snapshot)
        with self._changing() as now:
            saved, lost = (carried, []) if carried else self._store.load()
            lost += restore(saved, self._scene, self._dimmer, self.stage, now) if saved else []
            if lost:
                self._store.set_aside(f"holds what cannot be shown now. {' '.join(lost)}")
            if lost or carried:
                self._store.changed("restored")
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
        with self._changing(f"layer {name}") as now:
            self._scene.put(layer := layer.starting(now.monotonic_s))
            self.frames_by_source[source] += 1
        return LayerStatus.of(layer, now)

    def remove(self, name: str) -> None:
        with self._changing(f"layer {name}"):
            self._scene.remove(name)

    def clear(self) -> None:
        with self._changing("clear"):
            self._scene.clear()

    def next_page(self) -> None:
        with self._changing() as now:
            self._scene.next_page(now)

    def stream(
        self, picture: Pixels, source: str, key: str = "", timeout_s: float = STREAM_TIMEOUT_S
    ) -> None:
        """RGB of the canvas's size covers the layers until `timeout_s` passes with no other."""
        with self._changing() as now:
            layer = stream_layer(source + key, picture, source, now.monotonic_s, timeout_s)
            self._scene.streams[layer.name] = layer
            self.frames_by_source[source] += 1

    def end_stream(self, source: str, key: str = "") -> None:
        with self._changing():
            self._scene.streams.pop(source + key, None)

    def notify(self, spec: NoticeSpec, source: str) -> NoticeStatus:
        notice = Notice.build(spec, source, self.stage)
        with self._changing("notices") as now:
            notice = self._scene.notify(notice, now)
            self.frames_by_source[source] += 1
            return NoticeStatus.of(notice, len(self._scene.notices.queue) == 1, now)

    def dismiss(self, notice_id: int | None = None, every: bool = False) -> None:
        """With no id, the notice that shows, if there is one."""
        with self._changing("notices") as now:
            notices = self._scene.notices
            if every:
                notices.queue.clear()
            elif notice_id is not None:
                notices.dismiss(notice_id, now.monotonic_s)
            elif notices.queue:
                notices.dismiss(notices.queue[0].id, now.monotonic_s)

    def set_brightness(self, request: BrightnessRequest) -> Brightness:
        with self._lock:
            with self._changing("brightness") as now:
                self._dimmer.fade(self._panel.duty, request.fade, now)
                self._dimmer.set(request)
            return self.brightness()

    def set_ceiling(self, name: str, percent: float, fade_s: float = 0) -> None:
        """Hold the brightness at or below `percent`. It is not saved."""
        with self._changing() as now:
            if not self._dimmer.is_fading(now):
                self._dimmer.fade(self._panel.duty, fade_s, now)
            self._dimmer.ceilings_percent[name] = percent

    def set_schedule(self, schedule: Schedule) -> None:
        with self._changing("schedule"):
            self._dimmer.schedule = schedule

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
        layer = self._scene.layers.get(name)
        return layer.content.spec if layer else None

    @property
    def fault(self) -> str | None:
        """Why the loop is not running, if it is not."""
        return self._panel.supervisor.fault

    def brightness(self) -> Brightness:
        with self._lock:
            return Brightness.of(self._dimmer, self._panel, *self._painter.ceiling)

    def status(self) -> Status:
        with self._lock:
            now, scene, panel = _now(), self._scene, self._panel
            width, height = self.settings.canvas_size
            queue, streams = scene.notices.queue, list(scene.streams.values())
            summaries = [layer.content.spec.summary() for layer in reversed(scene.visible())]
            problems = [self.fault, self._store.problem, self._paint_problem, self.reloads.problem]
            problems += panel.supervisor.report.faults
            return Status(
                version=self._version,
                uptime_s=round(now.monotonic_s - self._started_s, 1),
                panel=PanelStatus.of(self.settings, panel),
                canvas=Size(width=width, height=height),
                showing=", ".join(summaries) or "nothing",
                layers=[LayerStatus.of(layer, now) for layer in scene.stack()],
                notices=[NoticeStatus.of(each, each is queue[0], now) for each in queue],
                stream=streams[-1].source if streams else None,
                brightness=self.brightness(),
                current_ma=round(panel.draw_ma, 2),
                loop=LoopStatus.of(panel),
                problems=[problem for problem in problems if problem],
            )

    def snapshot(self) -> Saved:
        with self._lock:
            return snapshot(self._scene, self._dimmer, _now())

    @contextmanager
    def _changing(self, saved_as: str | None = None) -> Iterator[Now]:
        """When the block ends, the change is on its way to the LEDs."""
        with self._lock:
            if self._scene.expire(now := _now()):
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
        with self._lock:
            while not self._is_closing:
                wait_s = self._painter.due_s - time.monotonic()
                if wait_s <= 0:
                    wait_s = self._paint_next()
                self._lock.wait(min(wait_s, threading.TIMEOUT_MAX))

    def _paint_next(self) -> float:
        """Returns the least time to leave to requests."""
        try:
            with self._changing():
                pass
        except Exception:
            if not self._paint_problem:
                log.exception(_CANNOT_PAINT)
            self._paint_problem = _CANNOT_PAINT
            return 1.0
        self._paint_problem = None
        return 0.001
