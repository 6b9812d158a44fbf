"""The ways in besides HTTP. Each is off until its settings table exists."""

import asyncio
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager, suppress
from importlib import import_module
from typing import NamedTuple

from ..config.errors import UserError
from ..config.settings import Settings
from ..daemon.display import Display

# A stop takes under 2 s, however the ways in behave.
_PATIENCE_S = 1.0
# Each settings table, and the module that has its `serve(display, table)`. A module that also has
# `fingerprint(settings)` keeps running through a reload which leaves that the same.
_MODULES = {
    "ddp": ".streams.ddp",
    "sacn": ".streams.sacn",
    "artnet": ".streams.artnet",
    "flaschen_taschen": ".streams.flaschen_taschen",
    "mqtt": ".mqtt.serve",
    "awtrix": ".awtrix.topics",
    "buttons": ".controls.buttons",
    "light_sensor": ".controls.light_sensor",
    "mdns": ".mdns",
}


class _Running(NamedTuple):
    task: asyncio.Task[object]
    leaving: asyncio.Event
    fingerprint: object


class WaysIn:
    """Starts and stops them. Each is imported only if it is used."""

    def __init__(self, display: Display) -> None:
        self._display = display
        self._running: dict[str, _Running] = {}

    async def start(self) -> None:
        """Start those that the display's settings want. One that cannot start raises UserError."""
        settings = self._display.settings
        for name, module in _MODULES.items():
            table = getattr(settings, name)
            if table is not None and name not in self._running:
                way_in = await asyncio.to_thread(import_module, module, __package__)
                await self._start(name, way_in.serve(self._display, table))

    async def stop(self, next_settings: Settings | None = None) -> None:
        """Stop them all at once, apart from those that the next settings leave as they are."""
        ending = []
        for name, running in list(self._running.items()):
            if not next_settings or running.fingerprint != _fingerprint(name, next_settings):
                running.leaving.set()
                ending.append(self._running.pop(name).task)
        if ending:
            _, late = await asyncio.wait(ending, timeout=_PATIENCE_S)
            for task in late:
                task.cancel()

    async def _start(self, name: str, way_in: AbstractAsyncContextManager[object]) -> None:
        entered: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        leaving = asyncio.Event()
        task = self._display.problems.start_task(name, _hold(way_in, entered, leaving))
        self._running[name] = _Running(task, leaving, object())
        await entered
        self._running[name] = _Running(task, leaving, _fingerprint(name, self._display.settings))


def _fingerprint(name: str, settings: Settings) -> object:
    """Return the settings that a way in depends on.

    A way in that has none gets one that equals no other.
    """
    module = import_module(_MODULES[name], __package__)
    of_settings: Callable[[Settings], object] | None = getattr(module, "fingerprint", None)
    with suppress(OSError, UserError):
        return of_settings(settings) if of_settings else object()
    return object()


async def _hold(
    way_in: AbstractAsyncContextManager[object],
    entered: asyncio.Future[None],
    leaving: asyncio.Event,
) -> None:
    try:
        async with way_in:
            if not entered.done():
                entered.set_result(None)
            await leaving.wait()
    except Exception as error:
        if entered.done():
            raise
        entered.set_exception(error)
