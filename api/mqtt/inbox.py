"""Commands wait here in bounded memory, and are carried out one at a time, in order."""

import asyncio
import json
import logging
import math
import time
from collections import deque
from collections.abc import Callable, Iterator

from ...config.errors import UserError
from ...daemon.display import Display
from ..parsing import MAX_BODY_BYTES, in_thread
from .commands import SOURCE, Command, check_size
from .news import News

log = logging.getLogger(__name__)

MAX_WAITING = 100
_MAX_ERRORS = 20
_LOG_EVERY_S = 60
_TOPIC_CHARACTERS = 300

Apply = Callable[[Command, Display], None]


class Inbox:
    def __init__(self, display: Display, on_error: Callable[[], None], apply: Apply) -> None:
        self._errors: deque[dict[str, str]] = deque(maxlen=_MAX_ERRORS)  # not yet published
        self._display = display
        self._on_error = on_error
        self._apply = apply
        self._waiting: list[tuple[Command, int]] = []  # with the size of each
        self._waiting_bytes = 0
        self._has_commands = asyncio.Event()
        self._is_idle = asyncio.Event()
        self._is_idle.set()
        self._logged_s = -math.inf

    def put(self, command: Command) -> None:
        try:
            check_size(command)
        except UserError as error:
            self._refuse(command, str(error))
            return
        topic = command.topic
        size_bytes = command.size_bytes
        room_bytes = MAX_BODY_BYTES - size_bytes
        while len(self._waiting) >= MAX_WAITING or self._waiting_bytes > room_bytes:
            # The newest must count, and a flood on one topic must not push out the others.
            alike = (at for at, (old, _) in enumerate(self._waiting) if old.topic == topic)
            self._refuse(
                self._take(next(alike, 0)),
                "Commands came faster than they could be carried out, and this one gave way to a "
                "newer one. Send fewer.",
            )
        self._waiting.append((command, size_bytes))
        self._waiting_bytes += size_bytes
        self._has_commands.set()
        self._is_idle.clear()

    def errors(self, topic: str) -> Iterator[News]:
        while self._errors:
            yield News(topic, json.dumps(self._errors.popleft()), is_retained=False, is_event=True)

    async def obey(self) -> None:
        while await self._has_commands.wait():
            self._has_commands.clear()
            while self._waiting:
                await self._carry_out(self._take(0))
            self._is_idle.set()

    async def emptied(self) -> None:
        """Wait until every command that has arrived is carried out."""
        await self._is_idle.wait()

    async def _carry_out(self, command: Command) -> None:
        try:
            if detail := await in_thread(_refusal, self._apply, command, self._display):
                self._refuse(command, detail)
        except Exception as error:
            self._refuse(command, "The daemon failed on this command. See its log.", error)

    def _take(self, index: int) -> Command:
        command, size_bytes = self._waiting.pop(index)
        self._waiting_bytes -= size_bytes
        return command

    def _refuse(self, command: Command, detail: str, fault: Exception | None = None) -> None:
        if command.file:
            command.file.close()
        self._display.dropped_by_source[SOURCE] += 1
        self.report(command.topic, detail, fault)

    def report(self, topic: str, detail: str, fault: Exception | None = None) -> None:
        """Publish and log why a message on this topic was refused."""
        topic = topic[:_TOPIC_CHARACTERS]
        self._errors.append({"topic": topic, "detail": detail})
        self._on_error()
        if fault or time.monotonic() - self._logged_s > _LOG_EVERY_S:
            self._logged_s = time.monotonic()
            log.warning("An MQTT command to %s was refused. %s", topic, detail, exc_info=fault)


def _refusal(apply: Apply, command: Command, display: Display) -> str | None:
    """Apply a command, and return why it was refused, if it was.

    Only words leave the thread: an exception would keep the payload in a reference cycle.
    """
    try:
        apply(command, display)
    except UserError as error:
        return str(error)
    return None
