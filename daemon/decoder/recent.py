"""The frames of the small files that came last, so that sending one again needs no decoder."""

import hashlib
import threading
from io import SEEK_END
from typing import BinaryIO

from ...frames.images.job import Frame, Job

MAX_FILE_BYTES = 1 << 20
MAX_ENTRY_BYTES = 1 << 18
_MAX_TOTAL_BYTES = 1 << 19
_OBJECTS_OF_A_FRAME_BYTES = 700

Key = tuple[bytes, Job]


def key_of(file: BinaryIO, job: Job) -> Key | None:
    if file.seek(0, SEEK_END) > MAX_FILE_BYTES:
        return None
    file.seek(0)
    return hashlib.sha256(file.read()).digest(), job


def size_bytes(frames: list[Frame]) -> int:
    return len(frames) * (frames[0].pixels.nbytes + _OBJECTS_OF_A_FRAME_BYTES)


class Recent:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._entries: dict[Key, list[Frame]] = {}  # the longest unused comes first

    def get(self, key: Key) -> list[Frame] | None:
        with self._lock:
            if frames := self._entries.pop(key, None):
                self._entries[key] = frames
            return frames

    def put(self, key: Key, frames: list[Frame]) -> None:
        with self._lock:
            self._entries[key] = frames
            while sum(map(size_bytes, self._entries.values())) > _MAX_TOTAL_BYTES:
                del self._entries[next(iter(self._entries))]
