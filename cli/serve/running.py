"""The daemon under one set of settings: the display and its ways in, opened and closed."""

import asyncio
import logging
import socket
from collections.abc import AsyncIterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager, closing
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Self

from ...api.ways_in import ways_in
from ...config.chain import chip_count
from ...config.files.locate import find_settings
from ...config.loading.load import load_settings, settings_warnings
from ...config.settings import Settings
from ...daemon.buses.lock import lock_bus
from ...daemon.buses.uart_port import check_port
from ...daemon.buses.wiring import Wiring
from ...daemon.display import Display
from ...daemon.state.reloads import Reloads
from ...daemon.state.saved import Saved
from ...frames.fonts.font_choice import find_font
from .last_wiring import remember_wiring

log = logging.getLogger(__name__)

# A stop takes under 2 s, however the ways in behave.
_PATIENCE_S = 1.0


@dataclass(frozen=True)
class Plan:
    """Settings that have passed every check that leaves a running daemon alone."""

    settings: Settings
    token: str | None = field(repr=False)

    @classmethod
    def read(cls, config: Path | None) -> Self:
        settings = load_settings(find_settings(config))
        token = settings.http.secret()
        for name in settings.fonts.fallback:
            find_font(name, settings)
        if not settings.bus.is_simulated and (port := settings.bus.uart_port):
            check_port(port)
        for warning in settings_warnings(settings):
            log.warning(warning)
        return cls(settings, token)


def check_bus_is_free(settings: Settings) -> None:
    if not settings.bus.is_simulated:
        with lock_bus(str(settings.bus.device)):
            pass


@asynccontextmanager
async def running(
    plan: Plan, listener: socket.socket, carried: Saved | None, reloads: Reloads
) -> AsyncIterator[Display]:
    """`listener` stays open afterwards, so that clients wait through a reload."""
    with closing(await _opened(plan.settings, carried)) as display, listener.dup() as ours:
        display.reloads = reloads
        # The web server takes a Pi Zero seconds to import, and the saved picture need not wait.
        # Nor does a stop, since it is done in a thread.
        await asyncio.to_thread(import_module, "...api.server", __package__)
        from ...api.server import serve_http

        leaving = asyncio.Event()
        held: list[asyncio.Task[None]] = []
        try:
            for way_in in (*ways_in(display), serve_http(display, ours, plan.token)):
                entered = asyncio.get_running_loop().create_future()
                held.append(asyncio.create_task(_hold(way_in, entered, leaving)))
                await entered
            yield display
        finally:
            leaving.set()
            await _let_go(held)


def _open(settings: Settings, carried: Saved | None) -> Display:
    remember_wiring(Wiring.of(settings, chip_count(settings)))
    return Display(settings, carried)


async def _opened(settings: Settings, carried: Saved | None) -> Display:
    """Timing the loop takes a Pi seconds, and a stop must not wait for that."""
    opening = asyncio.create_task(asyncio.to_thread(_open, settings, carried))
    try:
        return await asyncio.shield(opening)
    except asyncio.CancelledError:
        # If this is not enough, the loop goes dark and ends when its daemon has gone.
        await asyncio.wait([opening], timeout=_PATIENCE_S)
        if opening.done() and not opening.exception():
            opening.result().close()
        raise


async def _hold(
    way_in: AbstractAsyncContextManager[object],
    entered: asyncio.Future[None],
    leaving: asyncio.Event,
) -> None:
    """Each way in has a task of its own, so that all can end at once."""
    try:
        async with way_in:
            if not entered.done():
                entered.set_result(None)
            await leaving.wait()
    except Exception as error:
        if entered.done():
            log.exception("A way in failed.")
        else:
            entered.set_exception(error)


async def _let_go(held: list[asyncio.Task[None]]) -> None:
    if held:
        # uvicorn gives a request under way a second, and takes a moment to notice the stop.
        _, late = await asyncio.wait(held, timeout=_PATIENCE_S + 0.3)
        for task in late:
            task.cancel()
