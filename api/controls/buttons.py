"""Push buttons. Each sends a command to the table of actions."""

from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager, closing, suppress
from enum import Enum, auto

from ...config.errors import UserError
from ...config.tables.controls import ButtonSettings, Sender
from ...daemon.display import Display
from ..actions.table import find_action, perform
from .inputs import RetriedInput
from .polling import polling

# Longer than contacts bounce, and under half of a quick press.
_POLL_S = 0.02
_LONG_PRESS_POLLS = 40


class Press(Enum):
    SHORT = auto()
    LONG = auto()


class Contact:
    """A level counts once it has been read twice in a row.

    With `has_long_press`, a press is short only once it has ended. Otherwise it is so at once.
    """

    def __init__(self, is_closed: bool, has_long_press: bool = False) -> None:
        self._settled = self._last = is_closed
        self._has_long_press = has_long_press
        self._held_polls: int | None = None  # None unless a press is still to be told

    def press(self, is_closed: bool) -> Press | None:
        """Take the next reading, and return the press that it completes."""
        was_closed = self._settled
        if is_closed == self._last:
            self._settled = is_closed
        self._last = is_closed
        if self._settled and not was_closed:
            self._held_polls = 0
        if self._held_polls is None:
            return None
        self._held_polls += 1
        is_long = self._held_polls >= _LONG_PRESS_POLLS
        if self._has_long_press and self._settled and not is_long:
            return None
        self._held_polls = None
        return Press.LONG if is_long else Press.SHORT


class _Button:
    def __init__(self, display: Display, key: str, sender: Sender) -> None:
        self._display = display
        self._key = key
        self._sender = sender
        self._input = RetriedInput(key, sender.pin, True, display.settings.bus)
        self._contact: Contact | None = None
        for command in filter(None, (sender.command, sender.long_command)):
            try:
                find_action(command)
            except UserError as error:
                display.problems.report(key, f"{key}: {error}")

    def poll(self) -> None:
        is_closed = not self._input.opened().is_high()
        # A button that is held at the start does nothing.
        self._contact = self._contact or Contact(is_closed, bool(self._sender.long_command))
        press = self._contact.press(is_closed)
        if press is Press.SHORT and self._sender.command:
            self._send(self._sender.command, self._sender.payload)
        elif press is Press.LONG and self._sender.long_command:
            self._send(self._sender.long_command, self._sender.long_payload)

    def close(self) -> None:
        self._input.close()
        self._display.problems.clear(self._key)

    def _send(self, command: str, payload: str) -> None:
        try:
            perform(self._display, command, payload.encode(), "button")
        except UserError as error:
            self._display.problems.report(
                self._key, f"The last press of {self._key} failed. {error}"
            )
        else:
            self._display.problems.clear(self._key)


@asynccontextmanager
async def serve(display: Display, table: ButtonSettings) -> AsyncIterator[None]:
    with ExitStack() as opened:
        buttons = [
            opened.enter_context(closing(_Button(display, key, sender)))
            for key, sender in table.senders().items()
        ]

        def poll(_: object) -> None:
            """Read them all, even if one fails."""
            faults = []
            for button in buttons:
                try:
                    button.poll()
                except UserError as error:
                    faults.append(str(error))
            if faults:
                raise UserError(faults[0])

        # The first reading is taken now, so that no press after the start is missed.
        with suppress(UserError, OSError):
            poll(None)
        async with polling(display.problems, "buttons", poll, _POLL_S):
            yield
