"""Whole frames from a stream that sends each in pieces: in any order, and perhaps not all."""

import math

import numpy as np

from ...config.tables.streams import PiecesSettings
from .udp import Ended, StreamFrame

# A sender that is silent for this long gives way to another. It is E1.31's figure.
CLAIM_S = 2.5
# What is known to be unfinished shows all the same, if nothing follows it for this long.
SETTLE_S = 0.1
# Frames wait for a sync only this soon after one, because a promised sync may never reach us.
_SYNC_S = 1.0


class Assembly:
    """A frame ends at the sender's sync. With no syncs, it ends when it can hold no more: every
    channel has come, one comes again, or the sender pauses.

    Channels keep their values between frames, since a sender may leave out unchanged pieces.
    """

    def __init__(
        self, size: tuple[int, int], table: PiecesSettings, has_white: bool = False
    ) -> None:
        width, height = size
        self.has_white = has_white
        self._shape = (height, width, 4 if has_white else 3)
        self._table = table
        self._channels = bytearray(math.prod(self._shape))
        self._newest: bytes | Ended | None = None
        self._origin: object = None
        self._last_piece = (0, b"")
        self._written_s = self._synced_until_s = -math.inf
        self._has_skipped = False
        self._begin_frame()

    def write(
        self, start: int, data: bytes, origin: object, now_s: float, follows_gap: bool = False
    ) -> None:
        """The piece must overlap the picture. `origin` tells a new sender from one that paused.

        `follows_gap` says that the sender has numbered a packet before this one that never came.
        """
        data = data[max(-start, 0) : len(self._channels) - start]
        start = max(start, 0)
        end = start + len(data)
        is_synced = now_s < self._synced_until_s
        silent_s = now_s - self._written_s
        if (start, data) == self._last_piece and silent_s < self._table.frame_gap_s:
            return  # Some senders repeat each packet, in case one is lost.
        if silent_s > self._table.timeout_s and origin != self._origin:
            self._channels = bytearray(len(self._channels))
        if self._has_come.find(1, start, end) >= 0:
            if is_synced:
                self._begin_frame()
            else:
                self._end_frame()
        self._channels[start:end], self._has_come[start:end] = data, b"\1" * len(data)
        self._count += len(data)
        self._origin = origin
        self._written_s = now_s
        self._last_piece = (start, data)
        # Before the first channel, a gap may be what the sender sent to another receiver.
        self._has_loss |= follows_gap and start > 0
        if self._is_full and not is_synced:
            self._end_frame()

    def sync(self, now_s: float) -> None:
        """Show what has come, and make the next frame wait for its own sync."""
        self._synced_until_s = now_s + _SYNC_S
        if self._count:
            self._end_frame()

    def stop_waiting_for_sync(self) -> None:
        self._synced_until_s = -math.inf

    def end(self) -> None:
        self._newest = Ended()
        self._origin = None
        self._has_skipped = False
        self._written_s = self._synced_until_s = -math.inf
        self._begin_frame()

    @property
    def due_s(self) -> float:
        if self._count:
            return max(self._written_s + self._table.frame_gap_s, self._synced_until_s)
        return self._written_s + SETTLE_S if self._has_skipped else math.inf

    def take(self, now_s: float) -> StreamFrame | Ended | None:
        """Return the newest whole frame, if there is one.

        A pause is judged here, with the socket read empty, so that our own delay is not one.
        """
        while now_s >= self.due_s:
            self._end_frame()
        newest = self._newest
        self._newest = None
        if not isinstance(newest, bytes):
            return newest
        pixels = np.frombuffer(newest, np.uint8).reshape(self._shape)
        if self.has_white:
            white = pixels[..., 3:]
            pixels = np.minimum(pixels[..., :3], 255 - white) + white
        return StreamFrame(pixels, self._table.timeout_s)

    @property
    def _is_full(self) -> bool:
        return self._count == len(self._channels)

    def _begin_frame(self) -> None:
        self._has_come = bytearray(len(self._channels))
        self._count = 0
        self._has_loss = False

    def _end_frame(self) -> None:
        # Never two in a row, or steady loss would freeze the picture.
        self._has_skipped = self._has_loss and not self._is_full and not self._has_skipped
        if not self._has_skipped:
            self._newest = bytes(self._channels)
        self._begin_frame()


class Assembling:
    """The half of a receiver that hands over frames, for a protocol that sends them in pieces."""

    _assembly: Assembly

    def take(self, now_s: float) -> StreamFrame | Ended | None:
        return self._assembly.take(now_s)

    @property
    def due_s(self) -> float:
        return self._assembly.due_s
