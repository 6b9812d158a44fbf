"""Gives images their turn at the decoder's process, starts it for them, and ends it when idle."""

import threading
from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from typing import BinaryIO

from ...config.errors import Busy
from ...config.tables.daemon import ImageSettings
from ...frames.images.job import Frame, Job
from ...frames.images.where import decoding_with
from .child import Caps, Child
from .recent import MAX_ENTRY_BYTES, Recent, key_of, size_bytes

MAX_WAITING = 24
IDLE_S = 20.0


@contextmanager
def decoding_apart(idle_s: float = IDLE_S) -> Iterator[None]:
    """Meanwhile, every image that this process builds is decoded by another."""
    with closing(_Decoder(idle_s)) as decoder, decoding_with(decoder.frames):
        yield


class _Decoder:
    def __init__(self, idle_s: float) -> None:
        self._idle_s = idle_s
        self._recent = Recent()
        self._places = threading.Semaphore(MAX_WAITING + 1)
        self._turn = threading.Lock()
        self._child: Child | None = None
        self._idle_timer: threading.Timer | None = None
        self._is_closed = False

    def close(self) -> None:
        """End the decoder. It does not wait for a decode that nobody will see."""
        self._is_closed = True
        if child := self._child:
            child.kill()
        self._end_if_idle()

    def frames(
        self, file: BinaryIO, job: Job, settings: ImageSettings
    ) -> Generator[Frame, None, None]:
        key = key_of(file, job)
        if key and (known := self._recent.get(key)):
            yield from known
            return
        kept: list[Frame] = []
        with self._turn_at(Caps.of(settings)) as child:
            for frame in child.frames(file, job):
                if key:
                    kept.append(frame)
                    key = key if size_bytes(kept) <= MAX_ENTRY_BYTES else None
                yield frame
        if key:
            self._recent.put(key, kept)

    @contextmanager
    def _turn_at(self, caps: Caps) -> Iterator[Child]:
        """Wait for the decoder. It takes one file at a time: each may need a third of a Zero's
        memory.
        """
        if not self._places.acquire(blocking=False):
            raise Busy(
                f"{MAX_WAITING} images are waiting to be decoded, which is the limit. Send this "
                "one again in a moment."
            )
        try:
            with self._turn:
                child = self._started(caps)
                try:
                    yield child
                finally:
                    self._rest(child)
        finally:
            self._places.release()

    def _started(self, caps: Caps) -> Child:
        if self._is_closed:
            raise Busy("The daemon is stopping. Send the image again once it is back.")
        if self._child and not (self._child.is_alive and self._child.caps == caps):
            self._end()
        try:
            self._child = self._child or Child(caps)
        except OSError as error:
            raise Busy(f"The image decoder cannot start: {error}. Send it again.") from None
        return self._child

    def _rest(self, child: Child) -> None:
        if self._idle_timer:
            self._idle_timer.cancel()
        if not child.is_between_jobs:
            self._end()
            return
        self._idle_timer = threading.Timer(self._idle_s, self._end_if_idle)
        self._idle_timer.daemon = True
        self._idle_timer.start()

    def _end_if_idle(self) -> None:
        if self._turn.acquire(blocking=False):
            try:
                self._end()
            finally:
                self._turn.release()

    def _end(self) -> None:
        child = self._child
        self._child = None
        if child:
            child.close()
