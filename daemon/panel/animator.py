"""Keeps the picture moving. It owns the painter, the lock on it, and the thread that repaints."""

import threading
from collections.abc import Callable

from ...config.settings import Settings
from ...frames.asked.deadline import Now
from ...frames.scene.layer import Layer
from ...frames.scene.sign import Sign
from ..clock import Clock
from ..problems import Problems
from .painter import Painted, Painter
from .panel import Panel

_CANNOT_PAINT = "The next picture cannot be drawn. Replace the content, and report the log."
_AFTER_FAILURE_S = 1.0
# Python's locks are not fair, so requests need a gap in which to take this one.
_LEAST_GAP_S = 0.001


class Animator:
    """Opening it starts the loop. Any thread may call it, and may read `painted` at any time.

    `current` gives the sign as it is now, and `on_news` is called when something else shows.
    """

    def __init__(
        self,
        panel: Panel,
        current: Callable[[], Sign],
        on_news: Callable[[], None],
        clock: Clock,
        problems: Problems,
    ) -> None:
        self._current = current
        self._on_news = on_news
        self._clock = clock
        self._problems = problems
        self._painter = Painter(panel)
        self._lock = threading.Condition()
        self._is_closed = False
        self.painted = self._painter.paint(current(), clock())

    @property
    def settings(self) -> Settings:
        return self.painted.sign.canvas.settings

    def start(self, tick: Callable[[], None]) -> None:
        """Start to repaint. `tick` is called first each time, to let time change the sign."""
        self._thread = self._problems.start_thread("the animator", lambda: self._animate(tick))

    def close(self) -> None:
        with self._lock:
            self._is_closed = True
            self._lock.notify()
        self._thread.join()
        self._painter.panel.close()

    def paint(self) -> Painted:
        """Show the sign as it is now."""
        with self._lock:
            self._paint(self._clock())
            return self.painted

    def is_streaming(self, name: str) -> bool:
        return name in self._painter.streams

    def put_stream(self, stream: Layer) -> None:
        with self._lock:
            self._painter.streams[stream.name] = stream
            self._paint(self._clock())

    def end_stream(self, name: str) -> None:
        with self._lock:
            self._painter.streams.pop(name, None)
            self._paint(self._clock())

    def end_streams(self) -> None:
        for name in list(self._painter.streams):
            self.end_stream(name)

    def set_ceiling(self, name: str, percent: float, fade_s: float) -> None:
        with self._lock:
            now = self._clock()
            dimmer = self._painter.dimmer
            if not dimmer.is_fading(now):
                dimmer.fade(self._painter.panel.duty, fade_s, now)
            dimmer.ceilings_percent[name] = percent
            self._paint(now)

    def _paint(self, now: Now) -> None:
        sign = self._current()
        # In a reload, the sign is built for the next panel before this one closes.
        if self._is_closed or sign.canvas.settings is not self.settings:
            return
        old = self.painted
        try:
            self.painted = self._painter.paint(sign, now)
        except Exception as error:
            self._problems.report("paint", _CANNOT_PAINT, error=error)
            due_s = now.monotonic_s + _AFTER_FAILURE_S
            self.painted = old._replace(sign=sign, scene=sign.scene, due_s=due_s)
        else:
            self._problems.clear("paint")
        if self.painted.is_news_after(old):
            self._on_news()
        if self.painted.due_s < old.due_s:
            self._lock.notify()

    def _animate(self, tick: Callable[[], None]) -> None:
        while not self._is_closed:
            tick()
            with self._lock:
                now = self._clock()
                if self.painted.due_s <= now.monotonic_s:
                    self._paint(now)
                if not self._is_closed:
                    wait_s = max(_LEAST_GAP_S, self.painted.due_s - self._clock().monotonic_s)
                    self._lock.wait(min(wait_s, threading.TIMEOUT_MAX))
