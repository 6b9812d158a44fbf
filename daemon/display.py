"""The display: it joins the keeper, the animator, the store and the upkeep."""

import threading
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from ..config.errors import Unavailable
from ..config.settings import Settings
from ..frames.asked.asked import Asked
from ..frames.core.content import Pixels, Stage
from ..frames.scene.layer import stream_layer
from ..frames.scene.sign import Sign
from .clock import Clock, system_clock
from .panel.animator import Animator
from .panel.painter import Painted
from .panel.panel import Panel
from .problems import Problems
from .state.files import state_folder
from .state.history import Change
from .state.keeper import REQUEST, UPKEEP, Changed, Edit, Keeper, Rules, unchanged
from .state.reloads import Reloads
from .state.saved import Saved, from_saved, to_saved
from .state.state_file import StateFile
from .state.store import Store
from .state.timetable import Timetable
from .state.troubles import troubles_of
from .state.upkeep import Upkeep
from .status.brightness import Brightness
from .status.status import Status
from .status.view import View

STREAM_TIMEOUT_S = 2.5
_LONGEST_RELOAD_S = 120.0


class Display:
    """Opening it starts the loop and brings back the saved state. Any thread may call it.

    Only `change` changes what was asked. Reading takes no lock, and never waits.
    """

    def __init__(self, settings: Settings, clock: Clock = system_clock) -> None:
        self.clock = clock
        self.problems = Problems()
        self.reloads = Reloads()
        self.frames_by_source = Counter[str]()
        self.dropped_by_source = Counter[str]()
        self.news_count = 0  # it rises with each change
        self._started_s = clock().monotonic_s
        self._listeners: list[Callable[[], None]] = []
        self._has_panel = threading.Event()
        self._troubles_lock = threading.Lock()
        self._keeper = Keeper(settings, clock)
        # The loop starts first, so that a second daemon fails before it touches the state.
        panel = Panel(settings, self.problems)
        file = StateFile(state_folder(settings), self.problems)
        self._bring_back(file.load())
        self._store = Store(file, self.snapshot, self.problems)
        self._animator = self._animator_for(panel)
        self.timetable = Timetable(self._keeper, self._do_upkeep, clock, self.problems)
        self._upkeep = Upkeep(self._keeper, self.timetable, self._retry_parked)
        self._upkeep.start(self.problems)
        self._start_showing()

    def close(self) -> None:
        """Go dark, and save."""
        self._keeper.close()
        self._upkeep.close()
        self._animator.close()
        self._has_panel.set()
        self._store.close()

    def reconfigure(self, settings: Settings) -> None:
        """Open the panel again with other settings. If that raises, the panel stays closed."""
        self._has_panel.clear()
        self._animator.close()
        panel = Panel(settings, self.problems)
        try:
            self._keeper.restage(settings)
            self._animator = self._animator_for(panel)
        except BaseException:
            panel.close()
            raise
        if (folder := state_folder(settings)) != self._store.file.path.parent:
            self._store.file = StateFile(folder, self.problems)
            self._store.changed("folder")
        self._start_showing()

    @property
    def sign(self) -> Sign:
        return self._keeper.sign

    @property
    def asked(self) -> Asked:
        return self.sign.asked

    @property
    def canvas(self) -> Stage:
        return self.sign.canvas

    @property
    def settings(self) -> Settings:
        return self.canvas.settings

    def change(self, thing: str, edit: Edit, rules: Rules = REQUEST) -> View:
        """Change what was asked, show it, and have it saved. Bad input raises `UserError`.

        `thing` names what changes, such as `page rain`, so that a feed is saved less often.
        """
        changed = self._keeper.change(edit, rules)
        self._publish(thing, changed)
        return self._view_after(changed)

    def undo(self, change_id: int | None) -> Change:
        change, changed = self._keeper.undo(change_id)
        self._publish("undo", changed)
        self._view_after(changed)
        self.timetable.follow()
        return change

    def undoable(self) -> tuple[Change, ...]:
        return self._keeper.history.changes

    def subscribe(self, listener: Callable[[], None]) -> Callable[[], None]:
        """Have it called, from any thread, after each change. Returns the function that ends that.

        The listener must not block.
        """
        self._listeners.append(listener)
        return lambda: self._listeners.remove(listener)

    def stream(
        self, picture: Pixels, source: str, key: str = "", timeout_s: float = STREAM_TIMEOUT_S
    ) -> None:
        """Cover the layers with RGB of the canvas's size, until none comes for `timeout_s`."""
        animator = self._animator
        if picture.shape[1::-1] != animator.settings.canvas_size or not self._has_panel.is_set():
            return
        if not animator.is_streaming(source + key):
            with suppress(Unavailable):
                self._do_upkeep(lambda sign, _: sign.asked.without_test_pattern())
        animator.put_stream(stream_layer(source + key, picture, source, timeout_s, self.clock()))
        self.frames_by_source[source] += 1

    def end_stream(self, source: str, key: str = "") -> None:
        self._animator.end_stream(source + key)

    def end_streams(self) -> None:
        self._animator.end_streams()

    def set_ceiling(self, name: str, percent: float, fade_s: float = 0) -> None:
        """Hold the brightness at or below `percent`, until the next reload. It is not saved."""
        self._animator.set_ceiling(name, percent, fade_s)

    @property
    def fault(self) -> str | None:
        """Why the loop, or another part of the daemon, is not running."""
        return self.painted.panel.supervisor.fault or self.problems.fatal

    @property
    def painted(self) -> Painted:
        return self._animator.painted

    def picture(self) -> Pixels:
        """Return RGB of the panel's size, before gamma and brightness."""
        return self.painted.panel.picture

    def light(self) -> Pixels:
        """Return RGB of the panel's size, as the LEDs look."""
        return self.painted.panel.light()

    def brightness(self) -> Brightness:
        return Brightness.of(self.painted)

    def view(self) -> View:
        painted = self.painted
        return View(painted.sign, painted, self.clock())

    def status(self) -> Status:
        view = self.view()
        uptime_s = view.now.monotonic_s - self._started_s
        return Status.of(view, uptime_s, self.problems.texts(), self.undoable())

    def snapshot(self) -> Saved:
        return to_saved(self.asked, self.clock())

    def _bring_back(self, saved: Saved | None) -> None:
        """Build the saved state, as the schedule wants it by now, before anything is lit."""
        if saved:
            asked = from_saved(saved, self.clock())
            quietly = partial(self._keeper.change, rules=UPKEEP)
            quietly(lambda *_: asked)
            Timetable(self._keeper, quietly, self.clock, self.problems).follow()

    def _animator_for(self, panel: Panel) -> Animator:
        return Animator(panel, lambda: self.sign, self._tell, self.clock, self.problems)

    def _start_showing(self) -> None:
        self._animator.start(self._tick)
        self._has_panel.set()
        self._report_troubles()
        self._animator.paint()
        self._upkeep.wake()
        self._tell()

    def _view_after(self, changed: Changed) -> View:
        """Paint a change. One that comes during a reload waits for the new panel."""
        self._has_panel.wait(_LONGEST_RELOAD_S)
        return View(changed.after, self._animator.paint(), self.clock(), changed)

    def _do_upkeep(self, edit: Edit) -> None:
        self._publish("time", self._keeper.change(edit, UPKEEP))
        self._animator.paint()

    def _retry_parked(self) -> None:
        self._publish("time", self._keeper.retry_parked())
        self._animator.paint()

    def _tick(self) -> None:
        """Let time change the sign, if something has ended or the clock has been set."""
        now = self.clock()
        if self.sign.due.has_passed(now) or self.sign.has_clock_jumped(now):
            with suppress(Unavailable):
                self._do_upkeep(unchanged)

    def _publish(self, thing: str, changed: Changed) -> None:
        before, after, _ = changed
        # After a jump of the clock, the file's deadlines are wrong.
        if after.asked is not before.asked or before.has_clock_jumped(after.derived_at):
            self._store.changed(thing)
        self._report_troubles()
        self._upkeep.wake()
        self._tell()

    def _report_troubles(self) -> None:
        with self._troubles_lock:
            self.problems.replace_group("sign", troubles_of(self.sign))

    def _tell(self) -> None:
        self.news_count += 1
        for listener in tuple(self._listeners):
            listener()
