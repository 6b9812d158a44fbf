"""The daemon's life: start, any number of reloads, stop."""

import asyncio
import logging
import os
import signal
import socket
import sys
from contextlib import AsyncExitStack, suppress
from pathlib import Path

from ...api.listen import listen
from ...config.access import local_url
from ...config.errors import UserError
from ...config.files.locate import overlooked_settings
from ...config.settings import Settings
from ...daemon.display import Display
from ...daemon.state.reloads import Reloads
from ...daemon.state.saved import Saved
from ..wording import own_name
from .footprint import keep_trimmed
from .running import Plan, check_bus_is_free, running
from .systemd_notify import answer_reload, keep_informed, notify

log = logging.getLogger(__name__)


class _Daemon:
    def __init__(self, config: Path | None, reloads: Reloads) -> None:
        self._config, self._reloads = config, reloads
        self._parts = AsyncExitStack()
        self._listener: socket.socket | None = None
        self._address: tuple[str, int] | None = None
        self.plan = Plan.read(config)

    async def start(self, plan: Plan, carried: Saved | None = None) -> None:
        settings = plan.settings
        # A second daemon would find the port busy too, but the bus is the cause to name.
        check_bus_is_free(settings)
        listener = self._listen(settings.http.host, settings.http.port)
        self.display: Display = await self._parts.enter_async_context(
            running(plan, listener, carried, self._reloads)
        )
        self.plan = plan

    async def stop(self) -> None:
        await self._parts.aclose()

    async def reload(self) -> None:
        """If it raises anything but _Lost, the daemon runs on as it did."""
        old, new = self.plan, await asyncio.to_thread(Plan.read, self._config)
        await self.stop()
        carried = self.display.snapshot()
        try:
            await self.start(new, carried)
        except Exception:
            try:
                await self.start(old, carried)
            except UserError as error:
                raise _Lost(f"The old settings no longer start either. {error}") from None
            raise

    def _listen(self, host: str, port: int) -> socket.socket:
        if not self._listener or (host, port) != self._address:
            if self._listener:
                self._listener.close()
            self._address = None
            self._listener = listen("http", host, port, socket.SOCK_STREAM)
            self._address = host, port
        return self._listener


class _Lost(UserError):
    """A reload has left nothing running."""


def _where(settings: Settings) -> str:
    width, height = settings.panel_size
    bus = "simulated" if settings.bus.is_simulated else f"on {settings.bus.device}"
    url = local_url(settings.http.host, settings.http.port)
    return f"The {width} x {height} panel, {bus}, is at {url}"


def _greet(display: Display, text: str) -> None:
    from ...api.requests import TextRequest, validated  # not needed for first light

    validated(TextRequest, {"text": text}).apply(display, "greeting")


def _give_hints(config: Path | None) -> None:
    flag = f" --config {config}" if config else ""
    tries = ("preview", 'text "Good evening"', "show photo.jpg", "brightness 40%")
    lines = "".join(f"  {own_name()} {line}{flag}\n" for line in tries)
    log.info("Open that in a browser, or try in another terminal:\n%sCtrl-C stops it.", lines)


async def _reload(daemon: _Daemon) -> str | None:
    """Why it failed, if it did."""
    try:
        await daemon.reload()
    except _Lost:
        raise
    except Exception as error:
        is_bug = not isinstance(error, UserError)
        log.error("The reload failed, so the old settings stay. %s", error, exc_info=is_bug)
        return "The log has the cause. Please report it." if is_bug else str(error)
    log.info("Reloaded. %s", _where(daemon.plan.settings))
    return None


async def _live(config: Path | None, greeting: str | None, reload_asked: asyncio.Event) -> None:
    if overlooked := overlooked_settings(config):
        log.warning(overlooked)
    events = asyncio.get_running_loop()

    def ask() -> None:
        reloads.is_pending = True
        events.call_soon_threadsafe(reload_asked.set)

    reloads = Reloads(ask)
    daemon = _Daemon(config, reloads)
    await daemon.start(daemon.plan)
    informing = asyncio.create_task(
        keep_informed(lambda: (daemon.display.fault, _where(daemon.plan.settings)))
    )
    trimming = asyncio.create_task(keep_trimmed())
    try:
        if greeting and not daemon.display.status().layers:
            _greet(daemon.display, greeting)
        log.info(_where(daemon.plan.settings))
        if greeting or sys.stderr.isatty():
            _give_hints(config)
        while True:
            await reload_asked.wait()
            reload_asked.clear()
            reloads.is_pending = True
            reloads.fault = await _reload(daemon)
            reloads.is_pending = reload_asked.is_set()
            answer_reload(has_worked=not reloads.fault)
    finally:
        informing.cancel()
        trimming.cancel()
        notify("STOPPING=1")
        await daemon.stop()


def serve(config: Path | None, greeting: str | None) -> None:
    """Returns with the panel dark and the state saved. A decode may still run in its thread."""
    # asyncio.run would wait for that thread.
    events = asyncio.new_event_loop()
    reload_asked = asyncio.Event()
    life = events.create_task(_live(config, greeting, reload_asked))
    had_terminal = os.isatty(2)

    def stop() -> None:
        if not life.cancelling():
            life.cancel()

    def hang_up() -> None:
        # A terminal sends the same signal as it closes.
        if had_terminal and not os.isatty(2):
            stop()
        else:
            reload_asked.set()

    events.add_signal_handler(signal.SIGTERM, stop)
    events.add_signal_handler(signal.SIGINT, stop)
    events.add_signal_handler(signal.SIGHUP, hang_up)
    with suppress(asyncio.CancelledError):
        events.run_until_complete(life)
