"""Push buttons: next page, dismiss, on and off, and brightness."""

from collections.abc import AsyncIterator
from contextlib import ExitStack, asynccontextmanager

from ...config.tables.controls import ButtonSettings
from ...daemon.display import Display
from ..actions.table import perform
from .polling import open_input, polling

# Longer than contacts bounce, and under half of a quick press.
_POLL_S = 0.02


class Contact:
    """A level counts once it has been read twice in a row."""

    def __init__(self, is_closed: bool) -> None:
        self._settled = self._last = is_closed

    def is_new_press(self, is_closed: bool) -> bool:
        was_closed = self._settled
        if is_closed == self._last:
            self._settled = is_closed
        self._last = is_closed
        return self._settled and not was_closed


_COMMANDS = {
    "next_page": "next-page",
    "dismiss": "dismiss",
    "on_off": "toggle",
    "brightness": "step-brightness",
}


@asynccontextmanager
async def serve(display: Display, table: ButtonSettings) -> AsyncIterator[None]:
    with ExitStack() as opened:
        inputs = {
            name: opened.enter_context(open_input(f"buttons.{name}", pin, pull_up=True))
            for name, pin in table
            if pin is not None
        }
        contacts = {name: Contact(device.is_active) for name, device in inputs.items()}

        def poll(_: object) -> None:
            for name, device in inputs.items():
                if contacts[name].is_new_press(device.is_active):
                    perform(display, _COMMANDS[name], b"", "button")

        async with polling(display.problems, "buttons", poll, _POLL_S):
            yield
