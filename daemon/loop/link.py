"""The socket between the daemon and its loop: programs one way, reports the other.

The loop's end never blocks unless it is asked to wait for a program.
"""

import marshal
import os
import select
import socket
import struct
from contextlib import suppress
from typing import Any, NamedTuple

from ..buses.pin_handle import PinHandle

_LENGTH = struct.Struct("=I")
# A flood of programs must not hold up the next refresh.
_READS_PER_CALL = 32


class Report(NamedTuple):
    refresh_hz: float = 0.0  # 0 while the loop rests
    stalls: int = 0
    # Light in ns of one lit row: all that stalls added, what of it is not yet repaid, the most that
    # one row has owed since the last report, and all that they took.
    added_ns: float = 0.0
    debt_ns: float = 0.0
    worst_debt_ns: float = 0.0
    taken_ns: float = 0.0
    planes_in_turn: int = 0
    real_time: bool = False
    timing: tuple[tuple[Any, ...], float] | None = None
    error: str | None = None
    # From the simulator: what each (row, outputs) was lit for, as a share of the time; its faults.
    light: dict[tuple[int, int], float] | None = None
    faults: tuple[str, ...] = ()


class LoopEnd:
    def __init__(self, connection: socket.socket) -> None:
        connection.setblocking(False)
        self._socket = connection
        self._poll = select.poll()
        self._poll.register(connection, select.POLLIN)
        self._length = bytearray(_LENGTH.size)
        # Two take turns, so that the one that was handed out stays whole while the next arrives.
        self._body = bytearray()
        self._whole = bytearray()
        self._arriving = self._length
        self._filled = 0
        self._unsent = b""

    def newest_program(self, wait_ms: int) -> bytearray | None:
        """Return the last whole program since the last call, if there is one.

        Raises EOFError once the daemon is gone.
        """
        newest = None
        for _ in range(_READS_PER_CALL):
            if not self._poll.poll(wait_ms):
                break
            wait_ms = 0
            try:
                count = self._socket.recv_into(memoryview(self._arriving)[self._filled :])
            except ConnectionError:
                count = 0
            if not count:
                raise EOFError
            self._filled += count
            if self._filled == len(self._arriving):
                newest = self._take_part() or newest
        return newest

    def _take_part(self) -> bytearray | None:
        """Take a length or a program that has arrived whole. Returns it if it is a program."""
        self._filled = 0
        if self._arriving is self._length:
            (size,) = _LENGTH.unpack(self._length)
            if size != len(self._body):
                self._body = bytearray(size)
            self._arriving = self._body
            return None
        self._body, self._whole = self._whole, self._body
        self._arriving = self._length
        return self._whole

    def report(self, report: Report) -> None:
        self._send(tuple(report))

    def beat(self, within_s: float) -> None:
        """Tell the daemon that rows are lit, and when the next beat comes. 0 takes that back."""
        self._send(within_s)

    def lend(self, blank: PinHandle) -> None:
        """Send the daemon BLANK's file descriptor. This must be the first message."""
        message = _encoded([blank.high, blank.mask])
        try:
            socket.send_fds(self._socket, [message], [blank.descriptor])
        except ConnectionError:
            raise EOFError from None

    def _send(self, message: object) -> None:
        """Send a message without waiting. It is dropped if the daemon has not read the last one."""
        self._unsent = self._unsent or _encoded(message)
        try:
            self._unsent = self._unsent[self._socket.send(self._unsent) :]
        except BlockingIOError:
            return
        except ConnectionError:
            raise EOFError from None


def framed(body: bytes) -> bytes:
    """A program or a report as it is sent: its length first. It must not be empty."""
    return _LENGTH.pack(len(body)) + body


def _encoded(message: object) -> bytes:
    return framed(marshal.dumps(message))  # type: ignore[arg-type]


class DaemonEnd:
    """The daemon's end of the link. It raises BLANK when a heartbeat is missed.

    That does no harm to a loop that is only late, so it need not be sure. It is also the only help
    while a hung SPI transfer holds the loop.
    """

    def __init__(self, connection: socket.socket) -> None:
        self._socket = connection
        self._poll = select.poll()
        self._poll.register(connection, select.POLLIN)
        self._received = bytearray()
        self._descriptors: list[int] = []
        self._blank: PinHandle | None = None
        self._beat_s = 0.0

    def next_report(self, timeout_s: float) -> Report:
        """Wait for a report.

        Raises TimeoutError if the loop is silent, and EOFError if it is gone.
        """
        while True:
            while (body := self._take_body()) is None:
                self._receive(timeout_s)
            match marshal.loads(body):
                case float(within_s):
                    self._beat_s = within_s
                case list([high, mask]):
                    self._blank = PinHandle(self._descriptors[0], high, mask)
                case fields:
                    return Report(*fields)

    def raise_blank(self) -> None:
        if self._blank:
            with suppress(OSError):
                self._blank.writer()()

    def return_pins(self) -> None:
        """Close the lent descriptors. The kernel frees the pins once every process has."""
        self._blank = None
        while self._descriptors:
            os.close(self._descriptors.pop())

    def _receive(self, timeout_s: float) -> None:
        if self._beat_s and not self._poll.poll(self._beat_s * 1000):
            self.raise_blank()
        if not self._poll.poll(timeout_s * 1000):
            raise TimeoutError
        try:
            data, descriptors, _, _ = socket.recv_fds(self._socket, 1 << 16, 1)
        except ConnectionError:
            raise EOFError from None
        for descriptor in descriptors:
            os.set_inheritable(descriptor, False)
        self._descriptors += descriptors
        if not data:
            raise EOFError
        self._received += data

    def hang_up(self) -> None:
        """Tell the loop to go dark and end."""
        self._socket.shutdown(socket.SHUT_WR)

    def _take_body(self) -> bytes | None:
        if len(self._received) < _LENGTH.size:
            return None
        end = _LENGTH.size + _LENGTH.unpack_from(self._received)[0]
        if len(self._received) < end:
            return None
        body = bytes(self._received[_LENGTH.size : end])
        del self._received[:end]
        return body
