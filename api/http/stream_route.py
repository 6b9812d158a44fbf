"""Raw frames over a WebSocket. Each binary message is one frame, and the newest wins."""

import asyncio
from typing import Annotated

from fastapi import APIRouter, WebSocket

from ...config.errors import UserError
from ...config.model import AnyCase, Model
from ...daemon.display import Display
from ...frames.core.content import Pixels
from ...frames.kinds.raw import RawFormat, raw_pixels
from ..parsing import validated

router = APIRouter()

_SOURCE = "websocket"
_POLICY_VIOLATION = 1008
_SERVICE_RESTART = 1012
_MAX_REASON_BYTES = 123
# The connection says that the sender is there, so a paused video keeps its picture.
_UNTIL_CLOSED_S = float("inf")
_SHORTEST_FRAME_S = 0.002


class _Options(Model):
    format: Annotated[RawFormat, AnyCase] = "rgb24"


async def _show_newest(newest: asyncio.Queue[Pixels], display: Display, key: str) -> None:
    while True:
        display.stream(await newest.get(), _SOURCE, key, _UNTIL_CLOSED_S)
        await asyncio.sleep(_SHORTEST_FRAME_S)


@router.websocket("/v1/stream")
async def stream_frames(socket: WebSocket) -> None:
    """A WebSocket. Each binary message is one frame of raw pixels, of the canvas's size, and the
    newest wins. `format` in the query is as for `/v1/frame`, and `rgb24` by default. The frames
    cover the layers until it closes.
    """
    display: Display = socket.app.state.display
    key = str(id(socket))
    newest = asyncio.Queue[Pixels](1)
    await socket.accept()
    showing = asyncio.create_task(_show_newest(newest, display, key))
    try:
        options = validated(_Options, dict(socket.query_params))
        while (message := await socket.receive())["type"] == "websocket.receive":
            if (data := message.get("bytes")) is None:
                raise UserError("A frame must be a binary message, not text.")
            if socket.app.state.closing.is_set():
                # The next settings may have another size, or another token.
                await socket.close(_SERVICE_RESTART)
                break
            picture = raw_pixels(data, options.format, *display.settings.canvas_size)
            if newest.full():
                newest.get_nowait()
            newest.put_nowait(picture)
    except UserError as error:
        display.dropped_by_source[_SOURCE] += 1
        reason = str(error).encode()[:_MAX_REASON_BYTES].decode(errors="ignore")
        await socket.close(_POLICY_VIOLATION, reason)
    finally:
        showing.cancel()
        display.end_stream(_SOURCE, key)
