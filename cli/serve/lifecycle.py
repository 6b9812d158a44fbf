"""The daemon's life: start, any number of reloads, stop."""

import asyncio
import logging
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

from ...config.access import local_url
from ...config.errors import UserError
from ...config.files.locate import overlooked_settings
from ...config.settings import Settings
from ...daemon.display import Display
from ...daemon.loop.priority import may_be_real_time
from ...frames.asked.rotation import GREETING
from ...frames.kinds.text import TextSpec
from ..wording import own_name
from .footprint import keep_trimmed
from .running import Checked, Lost, Running
from .systemd_notify import answer_reload, keep_informed, notify

log = logging.getLogger(__name__)


def _where(settings: Settings) -> str:
    width, height = settings.panel_size
    bus = "simulated" if settings.bus.is_simulated else f"on {settings.bus.device}"
    url = local_url(settings.http.host, settings.http.port)
    return f"The {width} x {height} panel, {bus}, is at {url}"


def _greet(display: Display, text: str) -> None:
    # First light does not need these.
    from ...api.actions.layers import show
    from ...api.parsing import validated

    show(display, validated(TextSpec, {"text": text}), GREETING)


def _give_hints(config: Path | None) -> None:
    flag = f" --config {config}" if config else ""
    tries = ("preview", 'text "Good evening"', "show photo.jpg", "brightness 40%")
    lines = "".join(f"  {own_name()} {line}{flag}\n" for line in tries)
    log.info("Open that in a browser, or try in another terminal:\n%sCtrl-C stops it.", lines)


async def _reload(running: Running, config: Path | None) -> str | None:
    """Read the settings again. Returns why that failed, if it did."""
    problems = running.display.problems
    problems.clear("reload")
    try:
        await running.reload(await asyncio.to_thread(Checked.read, config))
    except Lost:
        raise
    except Exception as error:
        bug = None if isinstance(error, UserError) else error
        fault = "The log has the cause. Please report it." if bug else str(error)
        text = (
            f"The last reload failed, so the old settings stay. {' '.join(fault.split())} Mend "
            "the file before the next restart, and run `tlcmatrix reload`."
        )
        problems.report("reload", text, error=bug, is_error=True)
        return fault
    log.info("Reloaded. %s", _where(running.checked.settings))
    return None


async def _live(config: Path | None, greeting: str | None, reload_asked: asyncio.Event) -> None:
    if overlooked := overlooked_settings(config):
        log.warning(overlooked)
    running = await Running.lit(Checked.read(config))
    if not running.checked.settings.bus.is_simulated and not may_be_real_time():
        log.warning(
            "This user may not use real-time priority, so the panel may flicker. That is no fault "
            "of the board: the service has that priority, and so has `sudo tlcmatrix run`."
        )
    display = running.display
    reloads = display.reloads
    events = asyncio.get_running_loop()

    def ask() -> None:
        reloads.is_pending = True
        events.call_soon_threadsafe(reload_asked.set)

    def health() -> tuple[str | None, str]:
        return display.fault, _where(running.checked.settings)

    reloads.ask = ask
    chores = []
    try:
        await running.open_ways_in()
        chores.append(display.problems.start_task("the watchdog", keep_informed(health)))
        chores.append(display.problems.start_task("the trimming of memory", keep_trimmed()))
        if greeting and not display.asked.layers:
            _greet(display, greeting)
        log.info(_where(running.checked.settings))
        if greeting or sys.stderr.isatty():
            _give_hints(config)
        while True:
            await reload_asked.wait()
            reload_asked.clear()
            reloads.is_pending = True
            reloads.fault = await _reload(running, config)
            reloads.is_pending = reload_asked.is_set()
            answer_reload(has_worked=not reloads.fault)
    finally:
        for chore in chores:
            chore.cancel()
        notify("STOPPING=1")
        await running.stop()


def serve(config: Path | None, greeting: str | None) -> None:
    """Run the daemon until it is told to stop.

    Returns with the panel dark and the state saved. A decode may still run in its thread.
    """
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
