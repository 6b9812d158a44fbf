"""The running daemon: the display and its ways in, started, reloaded and stopped."""

import asyncio
import logging
import socket
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Self

from ...api.listen import listen
from ...api.ways_in import WaysIn
from ...config.chain import chip_count
from ...config.errors import UserError
from ...config.files.locate import empty_settings, find_settings
from ...config.loading.load import load_settings
from ...config.loading.warnings import settings_warnings
from ...config.settings import Settings
from ...daemon.buses.lock import lock_bus
from ...daemon.buses.uart_port import check_port
from ...daemon.buses.wiring import Wiring
from ...daemon.display import Display
from ...frames.fonts.font_choice import find_font
from .footprint import import_fastapi_small
from .last_wiring import remember_wiring

if TYPE_CHECKING:
    from ...api.server import HttpServer

log = logging.getLogger(__name__)

# A stop takes under 2 s, even while the loop is being timed.
_PATIENCE_S = 1.0


@dataclass(frozen=True)
class Checked:
    """Settings that have passed every check that leaves a running daemon alone."""

    settings: Settings
    token: str | None = field(repr=False)

    @classmethod
    def read(cls, config: Path | None) -> Self:
        path = find_settings(config)
        settings = load_settings(path)
        token = settings.http.secret()
        for name in settings.fonts.fallback:
            find_font(name, settings)
        if not settings.bus.is_simulated and (port := settings.bus.uart_port):
            check_port(port)
        for warning in filter(None, [empty_settings(path), *settings_warnings(settings)]):
            log.warning(warning)
        return cls(settings, token)

    @property
    def address(self) -> tuple[str, int]:
        return self.settings.http.host, self.settings.http.port


class Lost(UserError):
    """A reload has left nothing running."""


class Running:
    def __init__(self, checked: Checked, display: Display, listener: socket.socket) -> None:
        self.checked = checked
        self.display = display
        self._listener = listener
        self._address: tuple[str, int] | None = checked.address
        self._ways_in = WaysIn(display)
        self._server: HttpServer | None = None
        self._reconfiguring: asyncio.Task[None] | None = None

    @classmethod
    async def lit(cls, checked: Checked) -> Self:
        """Open the display, so that the saved picture shows. `open_ways_in` does the rest."""
        # A second daemon would find the port busy too, but the bus is the cause to name.
        _check_bus_is_free(checked.settings)
        listener = listen("http", *checked.address, socket.SOCK_STREAM)
        return cls(checked, await _opened(checked.settings), listener)

    async def open_ways_in(self) -> None:
        # The web server takes a Pi Zero seconds to import. In a thread, a stop need not wait.
        server_class = await asyncio.to_thread(_import_web_server)
        await self._ways_in.start()
        self._server = server_class(self.display)
        self._server.follow_settings(self.checked.token)
        await self._server.start(self._listener)

    async def stop(self) -> None:
        stopping = [self._ways_in.stop(), *([self._server.stop()] if self._server else [])]
        await asyncio.gather(*stopping)
        if self._reconfiguring:
            await asyncio.wait([self._reconfiguring], timeout=_PATIENCE_S)
        self.display.close()

    async def reload(self, new: Checked) -> None:
        """Change to other settings. If it raises anything but `Lost`, the old ones hold again."""
        old = self.checked
        try:
            await self._change_to(new)
        except Exception:
            try:
                await self._change_to(old)
            except UserError as error:
                raise Lost(f"The old settings no longer start either. {error}") from None
            raise

    async def _change_to(self, checked: Checked) -> None:
        assert self._server
        await self._ways_in.stop(checked.settings)
        _remember_wiring(checked.settings)
        reconfigure = asyncio.to_thread(self.display.reconfigure, checked.settings)
        self._reconfiguring = asyncio.create_task(reconfigure)
        await asyncio.shield(self._reconfiguring)
        await self._ways_in.start()
        if checked.address != self._address:
            # The old socket closes first, since the new one may want the same port.
            self._address = None
            await self._server.stop()
        self._server.follow_settings(checked.token)
        if self._address is None:
            await self._server.start(listen("http", *checked.address, socket.SOCK_STREAM))
            self._address = checked.address
        self.checked = checked


def _import_web_server() -> "type[HttpServer]":
    import_fastapi_small()
    from ...api.server import HttpServer

    return HttpServer


def _check_bus_is_free(settings: Settings) -> None:
    if not settings.bus.is_simulated:
        with lock_bus(Wiring.of(settings, chip_count(settings))):
            pass


def _remember_wiring(settings: Settings) -> None:
    remember_wiring(Wiring.of(settings, chip_count(settings)))


async def _opened(settings: Settings) -> Display:
    """Timing the loop takes a Pi seconds, and a stop must not wait for that."""
    _remember_wiring(settings)
    opening = asyncio.create_task(asyncio.to_thread(Display, settings))
    try:
        return await asyncio.shield(opening)
    except asyncio.CancelledError:
        # If this is not enough, the loop goes dark and ends when its daemon has gone.
        await asyncio.wait([opening], timeout=_PATIENCE_S)
        if opening.done() and not opening.exception():
            opening.result().close()
        raise
