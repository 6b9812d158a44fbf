"""The one register of what is wrong. It logs each problem once, and feeds the status."""

import asyncio
import logging
import math
import threading
import time
from collections.abc import Callable, Coroutine, Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

log = logging.getLogger(__name__)

# A problem that comes back sooner than this is the same spell, and is not logged again.
_SPELL_S = 60.0
_MOST_LOGGED_ONCE = 256


class _Problem(NamedTuple):
    text: str
    is_fatal: bool
    is_logged: bool


class Problems:
    """The register of what is wrong now.

    Any thread may use it. Each problem has a name, and a text with the cause and the fix.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._open: dict[str, _Problem] = {}
        self._seen_at_s: dict[str, float] = {}

    def texts(self) -> list[str]:
        with self._lock:
            return [problem.text for problem in self._open.values()]

    @property
    def fatal(self) -> str | None:
        """The first problem that keeps the daemon from doing its job."""
        with self._lock:
            return next((each.text for each in self._open.values() if each.is_fatal), None)

    def report(
        self,
        name: str,
        text: str,
        *,
        is_fatal: bool = False,
        is_error: bool = False,
        error: BaseException | None = None,
    ) -> None:
        """Open a problem, or change its text.

        With `is_error` it is logged as an error, even if it was there a moment ago. With `error`
        the log gets that traceback.
        """
        with self._lock:
            old = self._open.get(name)
            if old and old.text == text:
                return
            is_news = (
                is_error or time.monotonic() - self._seen_at_s.get(text, -math.inf) >= _SPELL_S
            )
            self._close(name)
            self._open[name] = _Problem(text, is_fatal, is_news or bool(old and old.is_logged))
        if is_news:
            log.log(
                logging.ERROR if is_fatal or is_error else logging.WARNING, text, exc_info=error
            )

    def clear(self, name: str, news: str | None = None) -> None:
        """Close a problem. If it was logged, so is `news`."""
        with self._lock:
            closed = self._close(name)
        if closed and closed.is_logged and news:
            log.info(news)

    def replace_group(self, group: str, texts: Mapping[str, str]) -> None:
        """Make these, by name, the only problems of a group."""
        names = {f"{group}: {name}": text for name, text in texts.items()}
        with self._lock:
            for name in [name for name in self._open if name.startswith(f"{group}: ")]:
                if name not in names:
                    self._close(name)
        for name, text in names.items():
            self.report(name, text)

    def start_thread(self, name: str, work: Callable[[], None]) -> threading.Thread:
        """Run `work` in a thread. If it dies of an error, that is a fatal problem."""

        def watched() -> None:
            with self._watching(name):
                work()

        thread = threading.Thread(target=watched, name=name, daemon=True)
        thread.start()
        return thread

    def start_task(self, name: str, work: Coroutine[Any, Any, object]) -> asyncio.Task[object]:
        """Run `work` in a task. If it dies of an error, that is a fatal problem."""

        def report_death(task: asyncio.Task[object]) -> None:
            if not task.cancelled():
                with self._watching(name):
                    task.result()

        task = asyncio.create_task(work, name=name)
        task.add_done_callback(report_death)
        return task

    @contextmanager
    def _watching(self, name: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            text = (
                f"A part of the daemon, {name}, has stopped with {type(error).__name__}. Restart "
                "the daemon, and please report its log."
            )
            self.report(f"death of {name}", text, is_fatal=True, error=error)

    def _close(self, name: str) -> _Problem | None:
        closed = self._open.pop(name, None)
        if closed:
            now_s = time.monotonic()
            recent = {text: at for text, at in self._seen_at_s.items() if now_s - at < _SPELL_S}
            self._seen_at_s = recent | {closed.text: now_s}
        return closed


@lru_cache(maxsize=_MOST_LOGGED_ONCE)
def log_once(text: str) -> None:
    """Log a warning about one input, which is no lasting problem, unless it was logged of late."""
    log.warning(text)
