"""Takes large payloads out of a broker's bytes before paho sees them, and puts them in files.

paho reads a whole packet into memory and copies it twice, which a Pi Zero has no room for.
"""

from collections.abc import Callable, Generator
from typing import BinaryIO, TypeVar

from ..parsing import MAX_BODY_BYTES
from ..spool import IN_MEMORY_BYTES, appended, spooled

_PUBLISH = 3
_QOS_BITS = 0b0110
_PACKET_ID_BYTES = 2
_PIECE_BYTES = 256 << 10
# A packet's lengths are sent seven bits to a byte. The eighth says that another byte follows.
_HAS_MORE = 0x80
_MOST_LENGTH_BYTES = 4

Result = TypeVar("Result")
# It yields whenever it must wait for the socket.
_Reading = Generator[None, None, Result]


class LargePayloads:
    """Stands between a socket's `receive` and paho, which gets a large message with no payload."""

    def __init__(self, receive: Callable[[int], bytes], is_v5: bool) -> None:
        self._receive = receive
        self._is_v5 = is_v5
        self._reading = self._packet()
        self._unread = memoryview(b"")
        self._file: BinaryIO | None = None

    def receive(self, most_bytes: int) -> bytes:
        """Act as a socket's `recv` that does not block. It gives out only whole packets."""
        if not self._unread:
            try:
                next(self._reading)
            except StopIteration as packet:
                self._unread = memoryview(packet.value)
                self._reading = self._packet()
            else:
                raise BlockingIOError
        piece = bytes(self._unread[:most_bytes])
        self._unread = self._unread[most_bytes:] or memoryview(b"")
        return piece

    def take_file(self) -> BinaryIO | None:
        """Return the payload of the message that paho has just read, if it was a large one."""
        file, self._file = self._file, None
        return file

    def close(self) -> None:
        if file := self.take_file():
            file.close()

    def _packet(self) -> _Reading[bytes]:
        first = yield from self._exactly(1)
        size_bytes = yield from self._length()
        if first[0] >> 4 != _PUBLISH or size_bytes <= IN_MEMORY_BYTES:
            rest = yield from self._exactly(size_bytes)
        else:
            rest = yield from self._header(has_packet_id=bool(first[0] & _QOS_BITS))
            yield from self._spool(size_bytes - len(rest))
        return first + _encoded_length(len(rest)) + rest

    def _header(self, has_packet_id: bool) -> _Reading[bytes]:
        """Read all of a message that stands before its payload: the topic and the properties."""
        header = yield from self._exactly(2)
        topic_bytes = int.from_bytes(header)
        header += yield from self._exactly(topic_bytes + has_packet_id * _PACKET_ID_BYTES)
        if self._is_v5:
            properties_bytes = yield from self._length()
            header += _encoded_length(properties_bytes)
            header += yield from self._exactly(properties_bytes)
        return header

    def _spool(self, size_bytes: int) -> _Reading[None]:
        self._file = spooled(b"")
        for done_bytes in range(0, size_bytes, _PIECE_BYTES):
            piece = yield from self._exactly(min(_PIECE_BYTES, size_bytes - done_bytes))
            # One piece past the limit is enough to have the message refused.
            if done_bytes <= MAX_BODY_BYTES:
                self._file = appended(self._file, piece)
            # Other work of the event loop gets its turn.
            if done_bytes + _PIECE_BYTES < size_bytes:
                yield

    def _length(self) -> _Reading[int]:
        length = 0
        for place in range(_MOST_LENGTH_BYTES):
            [byte] = yield from self._exactly(1)
            length |= (byte & ~_HAS_MORE) << (7 * place)
            if byte < _HAS_MORE:
                return length
        raise ConnectionError("A packet's length has no end.")

    def _exactly(self, size_bytes: int) -> _Reading[bytes]:
        data = bytearray()
        while len(data) < size_bytes:
            try:
                piece = self._receive(min(size_bytes - len(data), _PIECE_BYTES))
            except BlockingIOError:
                yield
                continue
            if not piece:
                raise ConnectionError("The broker has hung up.")
            data += piece
        return bytes(data)


def _encoded_length(length: int) -> bytes:
    higher, lowest = divmod(length, _HAS_MORE)
    return bytes([lowest | _HAS_MORE]) + _encoded_length(higher) if higher else bytes([lowest])
