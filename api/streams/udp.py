"""What the pixel streams share: a UDP socket whose newest whole frame goes to the display."""

import asyncio
import logging
import math
import socket
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, closing, suppress
from dataclasses import dataclass
from functools import lru_cache
from ipaddress import IPv6Address, ip_address, ip_network
from typing import Protocol

from ...config.tables.streams import StreamSettings
from ...daemon.display import Display
from ...frames.core.content import Pixels
from ..listen import listen

log = logging.getLogger(__name__)

Address = tuple[str, int]

_LARGEST_DATAGRAM = 65535
# A frame comes as one burst, which the kernel holds while the last one is drawn.
_KERNEL_BUFFER_BYTES = 1 << 20
# After this much, the newest frame is shown and HTTP gets its turn.
_BATCH_DATAGRAMS = 256
_BATCH_S = 0.02
# A reply is larger than its question, and the asker's address may be forged.
REPLIES_A_SECOND = 128
_FIRST_LOG_GAP_S = 10.0
_LONGEST_LOG_GAP_S = 3600.0


class Dropped(Exception):
    """A datagram is malformed or refused. The message says why, for the log."""


@dataclass(frozen=True)
class StreamFrame:
    picture: Pixels
    lasts_s: float


@dataclass(frozen=True)
class Ended:
    """The sender has said that the stream is over."""


class Receiver(Protocol):
    """One protocol's state. It is told the time, and never touches the socket."""

    def receive(self, data: bytes, sender: Address, now_s: float) -> Sequence[bytes]:
        """The replies for the sender. Raises Dropped."""

    def take(self, now_s: float) -> StreamFrame | Ended | None:
        """The newest change since the last call."""

    @property
    def due_s(self) -> float:
        """Return the time when `take` may have a frame, although no datagram has come."""


@lru_cache(maxsize=256)
def is_allowed(host: str, networks: tuple[str, ...] | None) -> bool:
    if networks is None:
        return True
    address = ip_address(host)
    # A socket on "::" reports an IPv4 sender as ::ffff:a.b.c.d.
    if isinstance(address, IPv6Address) and address.ipv4_mapped:
        address = address.ipv4_mapped
    return any(address in ip_network(network) for network in networks)


class _Pump:
    def __init__(
        self,
        display: Display,
        name: str,
        table: StreamSettings,
        receiver: Receiver,
        listener: socket.socket,
    ) -> None:
        self._display = display
        self._name = name
        self._table = table
        self._receiver = receiver
        self._listener = listener
        self._loop = asyncio.get_running_loop()
        self._timer: asyncio.TimerHandle | None = None
        self._next_log_s = -math.inf
        self._log_gap_s = _FIRST_LOG_GAP_S
        self._replies_since_s = -math.inf
        self._replies = 0
        self._loop.add_reader(listener, self._run)

    def close(self) -> None:
        self._loop.remove_reader(self._listener)
        if self._timer:
            self._timer.cancel()
        self._display.end_stream(self._name)

    def _run(self) -> None:
        now_s = self._loop.time()
        self._drain(now_s)
        match self._receiver.take(now_s):
            case StreamFrame(picture, lasts_s):
                self._display.stream(picture, self._name, timeout_s=lasts_s)
            case Ended():
                self._display.end_stream(self._name)
        if self._timer:
            self._timer.cancel()
        due_s = self._receiver.due_s
        self._timer = self._loop.call_at(due_s, self._run) if due_s < math.inf else None

    def _drain(self, now_s: float) -> None:
        for _ in range(_BATCH_DATAGRAMS):
            try:
                data, sender = self._listener.recvfrom(_LARGEST_DATAGRAM)
            except BlockingIOError:
                return
            try:
                if not is_allowed(sender[0], self._table.allowed_senders):
                    raise Dropped(f"It is not in {self._name}.allowed_senders.")
                for reply in self._receiver.receive(data, sender[:2], now_s):
                    self._reply(reply, sender, now_s)
            except Dropped as reason:
                self._count(reason, sender[0], now_s)
            if self._loop.time() - now_s > _BATCH_S:
                return

    def _reply(self, reply: bytes, asker: Address, now_s: float) -> None:
        if now_s - self._replies_since_s >= 1:
            self._replies_since_s = now_s
            self._replies = 0
        if self._replies >= REPLIES_A_SECOND:
            raise Dropped("Too many queries are coming in to answer them all.")
        self._replies += 1
        with suppress(OSError):  # An asker that cannot be reached asks again.
            self._listener.sendto(reply, asker)

    def _count(self, reason: Dropped, host: str, now_s: float) -> None:
        self._display.dropped_by_source[self._name] += 1
        if now_s >= self._next_log_s:
            self._next_log_s = now_s + self._log_gap_s
            self._log_gap_s = min(2 * self._log_gap_s, _LONGEST_LOG_GAP_S)
            log.warning("%s: dropped a packet from %s. %s", self._name, host, reason)


@asynccontextmanager
async def receiving(
    display: Display, name: str, table: StreamSettings, receiver: Receiver
) -> AsyncIterator[socket.socket]:
    """Receive a protocol's datagrams while the block runs.

    `name` is that of its settings table, and names the stream in the status.
    """
    with listen(name, table.host, table.port, socket.SOCK_DGRAM) as listener:
        listener.setblocking(False)
        with suppress(OSError):  # Linux caps the size; other systems refuse it.
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _KERNEL_BUFFER_BYTES)
        with closing(_Pump(display, name, table, receiver, listener)):
            yield listener
