"""How a timer has run: when it started, and its pauses."""

from typing import Literal, NamedTuple

from ..core.readings import Run
from ..kinds.timer import TimerSpec
from .deadline import Now

TimerAction = Literal["pause", "start", "resume", "toggle", "reset"]
# The two clocks drift apart by less than this, unless the wall clock is set.
JUMP_S = 2.0


class AskedTimer(NamedTuple):
    run: Run
    # Only while they are known: the timer that it is the run of, and how far the Unix time was
    # ahead of the monotonic clock.
    spec: TimerSpec | None = None
    clock_gap_s: float | None = None

    @classmethod
    def begun(cls, spec: TimerSpec, now: Now, is_paused: bool) -> "AskedTimer":
        return cls(Run(now.unix_s, now.unix_s if is_paused else None), spec, _gap_s(now))

    def is_done(self, now: Now) -> bool:
        return self.spec is not None and self.spec.is_done(self.run, now.unix_s)

    def is_running(self, now: Now) -> bool:
        return self.run.paused_unix_s is None and not self.is_done(now)

    def after(self, action: TimerAction, now: Now) -> "AskedTimer":
        """Return this timer after an action.

        A reset leaves it running or paused. Starting one that is done starts it afresh.
        """
        assert self.spec
        run = self.run
        is_running = self.is_running(now)
        if action == "toggle":
            action = "pause" if is_running else "start"
        if action == "reset" or (action == "start" and self.is_done(now)):
            return self.begun(self.spec, now, is_paused=action == "reset" and not is_running)
        if action == "pause" and is_running:
            run = run._replace(paused_unix_s=now.unix_s)
        elif action in ("start", "resume") and run.paused_unix_s is not None:
            run = Run(run.started_unix_s, None, run.lost_s + now.unix_s - run.paused_unix_s)
        return self._replace(run=run)

    def despite_jump(self, now: Now) -> "AskedTimer":
        """Move its times with the wall clock if that was set, so that five minutes stay five."""
        if self.clock_gap_s is None or not (self.spec and self.spec.is_relative):
            return self
        jump_s = _gap_s(now) - self.clock_gap_s
        if abs(jump_s) <= JUMP_S:
            return self
        started_s, paused_s, lost_s = self.run
        run = Run(started_s + jump_s, None if paused_s is None else paused_s + jump_s, lost_s)
        return self._replace(run=run, clock_gap_s=_gap_s(now))


def _gap_s(now: Now) -> float:
    return now.unix_s - now.monotonic_s
