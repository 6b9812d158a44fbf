"""DDP, the Distributed Display Protocol: bytes at an offset, and a push that shows them."""

import json
import math
import struct
from collections.abc import Sequence
from contextlib import AbstractAsyncContextManager
from importlib.metadata import version

from ...config.tables.streams import DdpSettings
from ...daemon.display import Display
from .assembly import CLAIM_S, Assembling, Assembly
from .udp import Address, Dropped, receiving

# Flags, sequence, data type, id, offset, length.
_HEADER = struct.Struct("!BBBBIH")
_VERSION_MASK = 0xC0
_VERSION_1 = 0x40
_TIMECODE = 0x10
_STORAGE = 0x08
_REPLY = 0x04
_QUERY = 0x02
_PUSH = 0x01
_TIMECODE_BYTES = 4
_LAST_SEQUENCE = 0x0F
_KIND_MASK = 0x38
_RGBW = 0x18
_CONTROL = 246
_CONFIG = 250
_STATUS = 251


def _skips(last: int, sequence: int) -> bool:
    """Senders count from 1 to 15, by packet or by frame. 0 says nothing."""
    return bool(last and sequence) and sequence not in (last, last % _LAST_SEQUENCE + 1)


class DdpReceiver(Assembling):
    def __init__(self, table: DdpSettings, size: tuple[int, int]) -> None:
        self._table = table
        self._size = size
        self._assembly = Assembly(size, table)
        self._host = ""
        self._heard_s = -math.inf
        self._sequence = 0
        about = {"man": "tlcmatrix", "mod": "tlcmatrix", "ver": version("tlcmatrix")}
        self._answers: dict[int, object] = {
            _STATUS: {"status": about},
            _CONFIG: {"config": {"ports": [{"port": 0, "ts": 0, "l": math.prod(size)}]}},
        }

    def receive(self, data: bytes, sender: Address, now_s: float) -> Sequence[bytes]:
        if len(data) < _HEADER.size or data[0] & _VERSION_MASK != _VERSION_1:
            raise Dropped("It is not DDP version 1.")
        flags, sequence, data_type, target, offset, length = _HEADER.unpack_from(data)
        if flags & _REPLY:
            return ()
        if flags & _QUERY and target in self._answers:
            answer = json.dumps(self._answers[target]).encode()
            return [
                _HEADER.pack(_VERSION_1 | _REPLY | _PUSH, 0, 0, target, 0, len(answer)) + answer
            ]
        is_stored = flags & (_STORAGE | _PUSH) == _STORAGE
        if flags & _QUERY or is_stored or target in (_CONTROL, _CONFIG, _STATUS):
            raise Dropped("Only pixels and discovery are supported.")
        start = _HEADER.size + (_TIMECODE_BYTES if flags & _TIMECODE else 0)
        if len(data) < start + length:
            raise Dropped("It is shorter than its header says.")
        sequence &= _LAST_SEQUENCE
        try:
            if length:
                first = self._admit(offset, length, data_type & _KIND_MASK == _RGBW, sender, now_s)
                follows_gap = _skips(self._sequence, sequence)
                self._assembly.write(first, data[start:][:length], sender, now_s, follows_gap)
        finally:
            if length and sender[0] == self._host:
                self._sequence = sequence
            # A picture that is larger than ours has its push on a packet that we drop.
            if flags & _PUSH and sender[0] == self._host:
                self._assembly.sync(now_s)
        return ()

    def _admit(
        self, offset: int, length: int, has_white: bool, sender: Address, now_s: float
    ) -> int:
        """Where in the picture the data starts. Raises Dropped."""
        first = self._table.start_channel
        count = math.prod(self._size) * (4 if has_white else 3)
        start = offset + 1 - first
        if not -length < start < count:
            raise Dropped(
                f"It starts at channel {offset + 1}, but the picture is channels {first} to "
                f"{first + count - 1}. Check ddp.start_channel, and the size in the sender."
            )
        if sender[0] != self._host and now_s - self._heard_s < CLAIM_S:
            raise Dropped(f"{self._host} is sending already.")
        self._host = sender[0]
        self._heard_s = now_s
        if has_white != self._assembly.has_white:
            self._assembly = Assembly(self._size, self._table, has_white)
        return start


def serve(display: Display, table: DdpSettings) -> AbstractAsyncContextManager[object]:
    return receiving(display, "ddp", table, DdpReceiver(table, display.settings.canvas_size))
