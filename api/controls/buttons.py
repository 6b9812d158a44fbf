"""Push buttons: next page, dismiss, on and off, and brightness."""

from collections.abc import AsyncIterator, Callable
from contextlib import ExitStack, asynccontextmanager

from ...config.tables.controls import ButtonSettings
from ...daemon.display import Display
from ...daemon.panel.dimmer import BrightnessRequest
from .polling import open_input, polling

# Longer than contacts bounce, and under half of a quick press.
_POLL_S = 0.02
_STEPS_PERCENT = (100, 70, 40, 15)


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


def _switch(display: Display) -> None:
    display.set_brightness(BrightnessRequest(on=not display.brightness().on))


def _step_brightness(display: Display) -> None:
    now = display.brightness()
    if not now.on:
        _switch(display)
        return
    # From what is lit and not from what was asked, so that a press shows under a limit too.
    lower = (step for step in _STEPS_PERCENT if step < now.percent - 1)
    display.set_brightness(BrightnessRequest(percent=next(lower, _STEPS_PERCENT[0])))


_ACTIONS: dict[str, Callable[[Display], None]] = {
    "next_page": Display.next_page,
    "dismiss": Display.dismiss,
    "on_off": _switch,
    "brightness": _step_brightness,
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
                    _ACTIONS[name](display)

        async with polling("buttons", poll, _POLL_S):
            yield
