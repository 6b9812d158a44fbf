"""A request's body, read within the limits on size and memory."""

import asyncio
import io
import math
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from typing import BinaryIO

from fastapi import HTTPException, Request
from starlette.requests import ClientDisconnect

from ...config.errors import Busy, TooLarge, UserError
from ...daemon.decoder.decoder import MAX_WAITING
from ..parsing import MAX_BODY_BYTES, MAX_JSON_BYTES
from ..spool import IN_MEMORY_BYTES, appended, spooled, taken

_SMALL_BYTES = 256 << 10
# A body may fall this far behind this rate. A slower one would keep the others waiting.
_SLOWEST_BYTES_PER_S = 8 << 10
_SLACK_S = 15
_LONGEST_WAIT_S = 120
_TOO_LARGE_FIXES = {
    "/v1/frame": "Scale it down.",
    "/v1/backup": "No sign's backup is that large. Check that it is the right file.",
}


class Bodies:
    """Large bodies take turns, so that together they hold no more memory than the largest may."""

    def __init__(self) -> None:
        self._free_bytes = MAX_BODY_BYTES
        self._waiting = 0
        self._freed = asyncio.Event()

    @asynccontextmanager
    async def read(self, request: Request, limit_bytes: int) -> AsyncIterator[BinaryIO]:
        declared = int(request.headers.get("content-length", 0))
        _check_size(request, declared, limit_bytes)
        async with AsyncExitStack() as held:
            body: BinaryIO = io.BytesIO()
            has_room = False
            chunks = request.stream()
            now_s = asyncio.get_running_loop().time
            deadline_s = now_s() + _SLACK_S
            while (chunk := await _next_chunk(chunks, deadline_s)) is not None:
                size = body.tell() + len(chunk)
                _check_size(request, size, limit_bytes)
                if max(size, declared) > _SMALL_BYTES and not has_room:
                    room_bytes = _room_bytes(declared or limit_bytes, limit_bytes)
                    await held.enter_async_context(self._room(room_bytes))
                    has_room = True
                    deadline_s = math.inf
                if body.tell() <= IN_MEMORY_BYTES < size:
                    body = held.enter_context(spooled(taken(body)))
                body = appended(body, chunk)
                deadline_s = min(deadline_s + len(chunk) / _SLOWEST_BYTES_PER_S, now_s() + _SLACK_S)
            yield body

    @asynccontextmanager
    async def _room(self, size_bytes: int) -> AsyncIterator[None]:
        if self._waiting >= MAX_WAITING:
            raise Busy(
                f"{MAX_WAITING} uploads are waiting, which is the limit. Send this one again in a "
                "moment."
            )
        self._waiting += 1
        try:
            async with asyncio.timeout(_LONGEST_WAIT_S):
                while self._free_bytes < size_bytes:
                    self._freed.clear()
                    await self._freed.wait()
        except TimeoutError:
            raise Busy(
                f"Other uploads have kept this one waiting for {_LONGEST_WAIT_S} s. Send it again."
            ) from None
        finally:
            self._waiting -= 1
        self._free_bytes -= size_bytes
        try:
            yield
        finally:
            self._free_bytes += size_bytes
            self._freed.set()


def _room_bytes(size_bytes: int, limit_bytes: int) -> int:
    """Return the memory to set aside for a body. A route with a lower limit parses its bodies."""
    growth = 1 if limit_bytes == MAX_BODY_BYTES else MAX_BODY_BYTES // MAX_JSON_BYTES
    return min(size_bytes * growth, MAX_BODY_BYTES)


def _check_size(request: Request, size_bytes: int, limit_bytes: int) -> None:
    if size_bytes > limit_bytes:
        fix = _TOO_LARGE_FIXES.get(request.scope["path"], "Send less, and an image to /v1/frame.")
        raise TooLarge(f"The body is past this route's limit of {limit_bytes >> 20} MiB. {fix}")


async def _next_chunk(chunks: AsyncIterator[bytes], deadline_s: float) -> bytes | None:
    try:
        async with asyncio.timeout_at(deadline_s):
            return await anext(chunks, None)
    except TimeoutError:
        detail = f"The body arrives at under {_SLOWEST_BYTES_PER_S >> 10} KiB/s. Send it again."
        raise HTTPException(408, detail) from None
    except ClientDisconnect:
        raise UserError("The body was cut off. Send it again.") from None
