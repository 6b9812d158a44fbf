"""Whole frames from a stream that sends each in pieces, in rising order."""

import math
from collections import deque

import numpy as np

from .udp import Ended, Frame

# A sender that is silent for this long gives way to another. It is E1.31's figure.
CLAIM_S = 2.5
# Pieces that nothing follows for this long are all that there is of their frame.
SETTLE_S = 0.1
# Frames wait for a sync only this soon after one, because a promised sync may never reach us.
_SYNC_S = 1.0
# This many frames alike show what the sender's frames look like.
_HABIT_FRAMES = 3


class Assembly:
    """Channels keep their values between frames, since a sender may leave out unchanged pieces."""

    def __init__(self, size: tuple[int, int], timeout_s: float, has_white: bool = False) -> None:
        width, height = size
        self.has_white = has_white
        self._shape = (height, width, 4 if has_white else 3)
        self._timeout_s = timeout_s
        self._channels = bytearray(math.prod(self._shape))
        self._newest: bytes | Ended | None = None
        self._origin: object = None
        self._written_s = self._synced_until_s = -math.inf
        self._is_unshown = False
        # The frame under way: where its last piece starts and ends, and the bytes so far.
        self._start = self._end = self._count = 0
        self._extents = deque[tuple[int, int]](maxlen=_HABIT_FRAMES)
        self._short_since_s = math.inf

    def write(self, start: int, data: bytes, origin: object, now_s: float) -> None:
        """The piece must overlap the picture. `origin` tells a new sender from one that paused."""
        data = data[max(-start, 0) : len(self._channels) - start]
        start = max(start, 0)
        end, is_synced = start + len(data), now_s < self._synced_until_s
        if now_s - self._written_s > self._timeout_s and origin != self._origin:
            self._channels = bytearray(len(self._channels))
            self._extents.clear()
        if start < self._end:
            if start == self._start and self._channels[start:end] == data:
                return  # Some senders repeat each packet, in case one is lost.
            if is_synced:
                self._count = 0
            else:
                self._close(now_s)
        self._channels[start:end] = data
        self._origin, self._written_s, self._is_unshown = origin, now_s, True
        self._start, self._end, self._count = start, end, self._count + len(data)
        if not is_synced and (end == len(self._channels) or (self._count, end) == self._habit()):
            self._close(now_s)

    def sync(self, now_s: float) -> None:
        """Show what has come, and make the next frame wait for its own sync."""
        self._synced_until_s = now_s + _SYNC_S
        if self._count:
            self._close(now_s)

    def stop_waiting_for_sync(self) -> None:
        self._synced_until_s = -math.inf

    def end(self) -> None:
        self._newest, self._origin, self._is_unshown = Ended(), None, False
        self._written_s = self._synced_until_s = -math.inf
        self._end = self._count = 0

    @property
    def due_s(self) -> float:
        if not self._is_unshown:
            return math.inf
        settled_s = self._written_s + SETTLE_S
        return max(settled_s, self._synced_until_s) if self._count else settled_s

    def take(self, now_s: float) -> Frame | Ended | None:
        if now_s >= self.due_s:
            if self._count:
                self._close(now_s)
            self._show()
        newest, self._newest = self._newest, None
        if not isinstance(newest, bytes):
            return newest
        pixels = np.frombuffer(newest, np.uint8).reshape(self._shape)
        if self.has_white:
            white = pixels[..., 3:]
            pixels = np.minimum(pixels[..., :3], 255 - white) + white
        return Frame(pixels, self._timeout_s)

    def _habit(self) -> tuple[int, int] | None:
        """The byte count and the end of this sender's frames, if they have been alike."""
        extents = self._extents
        return extents[0] if extents and extents.count(extents[0]) == _HABIT_FRAMES else None

    def _close(self, now_s: float) -> None:
        extent, habit = (self._count, self._end), self._habit()
        self._end = self._count = 0
        if habit and extent[0] < habit[0]:
            # It has lost a packet, and would be torn. If that lasts, the sender means it.
            self._short_since_s = min(self._short_since_s, now_s)
            if now_s - self._short_since_s < SETTLE_S:
                return
        self._short_since_s = math.inf
        self._extents.append(extent)
        self._show()

    def _show(self) -> None:
        self._newest, self._is_unshown = bytes(self._channels), False


class Assembling:
    """The half of a receiver that hands over frames, for a protocol that sends them in pieces."""

    _assembly: Assembly

    def take(self, now_s: float) -> Frame | Ended | None:
        return self._assembly.take(now_s)

    @property
    def due_s(self) -> float:
        return self._assembly.due_s
