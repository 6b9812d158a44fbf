"""What the web page watches: the light and the status, as a line of JSON whenever one changes."""

import asyncio
import base64
import json
import math
import time
from collections.abc import AsyncIterator, Callable

import numpy as np

from ...daemon.display import Display
from ...frames.core.content import Pixels
from ..png_reply import PngReply
from .extras import extras_of

_DIM = 128
_FRAME_S = 1 / 30
_STATUS_S = 0.5
# The simulator's light and the measured rate arrive a little after the change that causes them.
_SETTLE_S = 0.6
_GLANCE_S = 0.1
# The page takes a longer silence for a lost connection.
_HEARTBEAT_S = 5.0


class LiveFeed:
    """The newest lines, made once however many pages watch, and only when one of them asks."""

    def __init__(self, display: Display) -> None:
        self.light_line = self.status_line = self.panel_line = b""
        self._display = display
        self._light: Pixels | None = None
        self._picture: Pixels | None = None
        self._fault: str | None = None
        self._news_count = -1
        self._moved_s = self._light_s = self._status_s = -math.inf

    def update(self, now_s: float) -> bool:
        """Whether the light is moving. While it is not, this only compares two references."""
        picture = self._display.picture()
        fault = self._display.fault
        if self._display.news_count != self._news_count or fault != self._fault:
            self._news_count = self._display.news_count
            self._moved_s = now_s
            self._status_s = -math.inf
        if picture is not self._picture:
            self._moved_s = now_s
        self._picture = picture
        self._fault = fault
        is_moving = now_s - self._moved_s < _SETTLE_S
        if now_s - self._light_s >= (_FRAME_S / 2 if is_moving else _HEARTBEAT_S):
            self._read_light(now_s)
        is_behind = self._status_s < self._moved_s + _SETTLE_S
        if now_s - self._status_s >= (_STATUS_S if is_behind else _HEARTBEAT_S):
            self._read_status(now_s)
        return is_moving

    def _read_status(self, now_s: float) -> None:
        status = self._display.status()
        whole = status.model_dump_json(exclude={"uptime_s"})
        shape = status.model_dump_json(
            include={"panel": {"width", "height", "color", "hue", "digits"}}
        )
        extras = json.dumps(extras_of(self._display, status))
        self.status_line = b'{"status":%s,"extras":%s}\n' % (whole.encode(), extras.encode())
        self.panel_line = b'{"status":%s}\n' % shape.encode()
        self._status_s = now_s

    def _read_light(self, now_s: float) -> None:
        light = self._display.light()
        self._light_s = now_s
        if self._light is None or not np.array_equal(light, self._light):
            self._light = light
            self._moved_s = now_s
            self.light_line = b'{"light":"%s"}\n' % base64.b64encode(
                PngReply.of(_adapted(light)).body
            )


def _adapted(light: Pixels) -> Pixels:
    """Brighten a dim panel's picture for a screen.

    An eye adapts to a dim panel, but beside a bright page it would look off.
    """
    brightest = int(light.max())
    if brightest >= _DIM or not brightest:
        return light
    return (light * ((3 * _DIM + brightest) / 4 / brightest)).astype(np.uint8)


async def news(
    view: LiveFeed, is_closing: Callable[[], bool], is_light_only: bool = False
) -> AsyncIterator[bytes]:
    """Yield the feed's lines as they change.

    A reader that falls behind skips to the newest. An empty line only shows that we are here.
    """
    sent: tuple[bytes, ...] = ()
    sent_s = time.monotonic()
    while not is_closing():
        is_moving = view.update(now_s := time.monotonic())
        lines = (view.panel_line if is_light_only else view.status_line, view.light_line)
        fresh = b"".join(line for line in lines if line not in sent)
        if fresh or now_s - sent_s >= _HEARTBEAT_S:
            sent = lines
            sent_s = now_s
            yield fresh or b"\n"
        await asyncio.sleep(_FRAME_S if is_moving else _GLANCE_S)
