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

# Flags, sequence, data type, id, offset, length. Senders count the sequence in too many ways
# for it to be of use: by packet or by frame, with or without 0.
_HEADER = struct.Struct("!BBBBIH")
_VERSION_MASK, _VERSION_1 = 0xC0, 0x40
_TIMECODE, _STORAGE, _REPLY, _QUERY, _PUSH = 0x10, 0x08, 0x04, 0x02, 0x01
_TIMECODE_BYTES = 4
_KIND_MASK, _RGBW = 0x38, 0x18
_CONTROL, _CONFIG, _STATUS = 246, 250, 251


class DdpReceiver(Assembling):
    def __init__(self, table: DdpSettings, size: tuple[int, int]) -> None:
        self._table, self._size = table, size
        self._assembly = Assembly(size, table.timeout_s)
        self._host, self._heard_s = "", -math.inf
        about = {"man": "tlcmatrix", "mod": "tlcmatrix", "ver": version("tlcmatrix")}
        self._answers: dict[int, object] = {
            _STATUS: {"status": about},
            _CONFIG: {"config": {"ports": [{"port": 0, "ts": 0, "l": math.prod(size)}]}},
        }

    def receive(self, data: bytes, sender: Address, now_s: float) -> Sequence[bytes]:
        if len(data) < _HEADER.size or data[0] & _VERSION_MASK != _VERSION_1:
            raise Dropped("It is not DDP version 1.")
        flags, _, data_type, target, offset, length = _HEADER.unpack_from(data)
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
        try:
            if length:
                has_white = data_type & _KIND_MASK == _RGBW
                self._write(offset, data[start : start + length], has_white, sender, now_s)
        finally:
            # A picture that is larger than ours has its push on a packet that we drop.
            if flags & _PUSH and sender[0] == self._host:
                self._assembly.sync(now_s)
        return ()

    def _write(
        self, offset: int, data: bytes, has_white: bool, sender: Address, now_s: float
    ) -> None:
        first, count = self._table.start_channel, math.prod(self._size) * (4 if has_white else 3)
        start = offset + 1 - first
        if not -len(data) < start < count:
            raise Dropped(
                f"It starts at channel {offset + 1}, but the picture is channels {first} to "
                f"{first + count - 1}. Check ddp.start_channel, and the size in the sender."
            )
        if sender[0] != self._host and now_s - self._heard_s < CLAIM_S:
            raise Dropped(f"{self._host} is sending already.")
        self._host, self._heard_s = sender[0], now_s
        if has_white != self._assembly.has_white:
            self._assembly = Assembly(self._size, self._table.timeout_s, has_white)
        self._assembly.write(start, data, sender, now_s)


def serve(display: Display, table: DdpSettings) -> AbstractAsyncContextManager[object]:
    return receiving(display, "ddp", table, DdpReceiver(table, display.settings.canvas_size))
