"""The HTTP API on uvicorn. It goes on through a reload, and is then given a new app."""

import asyncio
import socket
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any

import uvicorn
from fastapi import FastAPI
from starlette.types import Receive, Scope, Send
from uvicorn.config import WS_PROTOCOLS
from uvicorn.protocols.http.h11_impl import H11Protocol

from ..config.errors import UserError
from ..daemon.display import Display
from .app import create_app

MAX_CONNECTIONS = 200
# Debian's uvicorn is older than the first of these.
_WEBSOCKETS: Any = "websockets-sansio" if "websockets-sansio" in WS_PROTOCOLS else "websockets"
_GRACE_S = 1
# uvicorn takes a moment to notice a stop.
_STOP_S = _GRACE_S + 0.3


class _Server(uvicorn.Server):
    def __init__(self, config: uvicorn.Config) -> None:
        super().__init__(config)
        self.has_started = asyncio.Event()

    def capture_signals(self) -> AbstractContextManager[None]:  # type: ignore[override]
        """The command that runs the daemon handles them."""
        return nullcontext()

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        self.has_started.set()


class _Protocol(H11Protocol):
    """Closes a connection whose next request's headers do not arrive in time.

    uvicorn's own timeout starts only after a request, and any byte cancels it.
    """

    _timeout: asyncio.TimerHandle | None = None

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        # This finds a peer that has vanished in the middle of a request or a stream.
        with suppress(OSError):
            transport.get_extra_info("socket").setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        self._expect_request()

    def connection_lost(self, exc: Exception | None) -> None:
        if self._timeout:
            self._timeout.cancel()
        super().connection_lost(exc)

    def on_response_complete(self) -> None:
        self._expect_request()
        super().on_response_complete()

    def _expect_request(self) -> None:
        if self._timeout:
            self._timeout.cancel()
        self._timeout = self.loop.call_later(self.timeout_keep_alive, self._time_out, self.cycle)

    def _time_out(self, last_request: object) -> None:
        if self.cycle is last_request and self.transport.get_protocol() is self:
            self.transport.close()


class HttpServer:
    def __init__(self, display: Display) -> None:
        self._display = display
        self._app: FastAPI | None = None
        self._serving: asyncio.Task[object] | None = None
        self._config = uvicorn.Config(
            self._answer,
            interface="asgi3",
            http=_Protocol,
            lifespan="off",
            ws=_WEBSOCKETS,
            ws_per_message_deflate=False,
            limit_concurrency=MAX_CONNECTIONS,
            timeout_graceful_shutdown=_GRACE_S,
            log_config=None,
            log_level="error",
            access_log=False,
            proxy_headers=False,
            server_header=False,
        )

    def follow_settings(self, token: str | None) -> None:
        """Answer new requests by the display's settings. Those under way finish as they began."""
        app = create_app(self._display, token)
        if self._app:
            app.state.bodies = self._app.state.bodies
            app.state.login_codes.take_over(self._app.state.login_codes)
        self._end_feeds()
        self._app = app
        width, height = self._display.settings.canvas_size
        # Room for a frame of the wrong size, which gets a better message than an overflow does.
        self._config.ws_max_size = max(3 * width * height, 1 << 20)

    async def start(self, listener: socket.socket) -> None:
        """Serve on a socket, which is closed by `stop`."""
        self._server = _Server(self._config)
        serving = self._display.problems.start_task("HTTP", self._server.serve([listener]))
        started = asyncio.create_task(self._server.has_started.wait())
        await asyncio.wait([serving, started], return_when=asyncio.FIRST_COMPLETED)
        started.cancel()
        if serving.done():
            listener.close()
            raise UserError(f"The web server cannot start: {serving.exception()!r}.")
        self._serving = serving

    async def stop(self) -> None:
        if serving := self._serving:
            self._serving = None
            self._end_feeds()
            self._server.should_exit = True
            await asyncio.wait([serving], timeout=_STOP_S)
            serving.cancel()

    def _end_feeds(self) -> None:
        """The live view and the streams would never end by themselves."""
        if self._app:
            self._app.state.closing.set()

    async def _answer(self, scope: Scope, receive: Receive, send: Send) -> None:
        assert self._app
        await self._app(scope, receive, send)
