"""Keeps the loop's process running, and darkens the panel when it dies or stalls."""

import json
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, suppress

from ...config.errors import UserError
from ..buses.lock import holds_lock, lock_bus
from ..loop.link import DaemonEnd, Report, framed
from ..problems import Problems
from .mailbox import Mailbox
from .player import Player
from .stall_light import StallLight

_START_TIMEOUT_S = 30.0
_SILENCE_S = 0.3
# The simulator can burn nothing, and shares its machine with whatever else runs there.
_SIMULATOR_SILENCE_S = 2.0
_RETRY_S = (0.0, 0.25, 1.0)


class _Stopped(UserError):
    """The loop is gone, for the reason given."""


class Supervisor:
    """Opening it takes the bus and starts the loop, dark. It raises UserError if it cannot."""

    def __init__(self, player: Player, problems: Problems) -> None:
        self._problems = problems
        self.player = player
        self.wiring = player.wiring
        self.report = Report()
        self.fault: str | None = "The loop is starting."
        self.restarts = 0
        self.stall_light = StallLight()
        self._program = player.dark_program()
        self._link: DaemonEnd | None = None
        self._mailbox: Mailbox | None = None
        self._link_has_opened = False
        self._sending = threading.Lock()
        self._closing = threading.Event()
        self._started = threading.Event()
        self._held = ExitStack()
        self._lock_fds: list[int] = []
        self._lock_bus()
        self._thread = problems.start_thread("the supervisor", self._supervise)
        self._started.wait()
        if not self._link_has_opened:
            self.close()
            raise UserError(self.fault)

    def play(self, program: bytes) -> None:
        """Hand over a program. It never waits, even for a loop that is frozen."""
        with self._sending:
            if program != self._program:
                self._program = program
                self._send()

    def close(self) -> None:
        self._closing.set()
        if link := self._link:
            with suppress(OSError):
                link.hang_up()
        self._thread.join()
        self._held.close()
        self._problems.clear("loop")

    def _send(self) -> None:
        if self._mailbox:
            self._mailbox.post(framed(self._program))

    def _supervise(self) -> None:
        try:
            self._keep_running()
        finally:
            self._started.set()

    def _keep_running(self) -> None:
        failures = 0
        while True:
            try:
                self._run_loop()
            except (UserError, OSError) as error:
                failures = failures + 1 if self.fault else 0
                self.fault = str(error)
            self.report = Report()
            self.stall_light.restart()
            if self._closing.is_set() or not self._started.is_set():
                break
            text = f"{self.fault} The panel is dark until the loop runs again."
            self._problems.report("loop", text, is_fatal=True)
            if self._closing.wait(_RETRY_S[min(failures, len(_RETRY_S) - 1)]):
                break
            self.restarts += 1

    def _lock_bus(self) -> None:
        """Lock the bus's device, unless we hold that lock.

        A driver that is bound again makes a new device, which the old lock does not cover.
        """
        device = self.wiring.device
        if self.wiring.is_simulated:
            return
        if not any(holds_lock(fd, device) for fd in self._lock_fds):
            self._held.close()
            self._lock_fds.clear()
            self._lock_fds.append(self._held.enter_context(lock_bus(self.wiring)))

    def _run_loop(self) -> None:
        self._lock_bus()
        ours, theirs = socket.socketpair()
        with ours:
            with theirs:
                process = self._spawn(theirs.fileno())
            link = DaemonEnd(ours)
            try:
                self._watch(link, Mailbox(ours))
            except TimeoutError:
                raise _Stopped("The loop stopped answering.") from None
            except EOFError:
                raise _Stopped("The loop's process ended.") from None
            finally:
                # It has blanked before it closes the link; one that has not cannot be waited for.
                process.kill()
                link.raise_blank()
                with suppress(subprocess.TimeoutExpired):
                    process.wait(5)
                link.return_pins()
                self._darken()
                with self._sending:
                    self._link = self._mailbox = None

    def _spawn(self, link_fd: int) -> subprocess.Popen[bytes]:
        arguments = (link_fd, *self.player.arguments())
        return subprocess.Popen(
            [sys.executable, "-P", "-m", self.player.module, *map(json.dumps, arguments)],
            stdin=subprocess.DEVNULL,
            pass_fds=(link_fd, *self._lock_fds),
            # Outside our group, it outlives a kill of the group and can still blank.
            process_group=0,
        )

    def _watch(self, link: DaemonEnd, mailbox: Mailbox) -> None:
        ready = self._next(link, _START_TIMEOUT_S)
        # The device may have come back while the loop was starting.
        self._lock_bus()
        self.player.started(ready)
        self._link_has_opened = True
        with self._sending:
            self._link = link
            self._mailbox = mailbox
            self._send()
        if self._closing.is_set():
            link.hang_up()
        silence_s = _SIMULATOR_SILENCE_S if self.wiring.is_simulated else _SILENCE_S
        silence_s += 1 / min(self.wiring.hz, self.player.reachable_hz)
        while True:
            self.report = self._next(link, silence_s)
            self.stall_light.follow(self.report)
            self._problems.clear("loop", news="The loop runs again.")
            self.fault = None
            self._started.set()

    @staticmethod
    def _next(link: DaemonEnd, timeout_s: float) -> Report:
        report = link.next_report(timeout_s)
        if report.error:
            raise _Stopped(report.error)
        return report

    def _darken(self) -> None:
        """Darken the panel after the loop has gone.

        A Pi's pins keep their levels when a process dies, so a lit row would stay lit.
        """
        if self._link and not self.wiring.is_simulated:
            # What fails here, the next start reports.
            with suppress(UserError, OSError):
                self.player.darken()
