"""The socket between the daemon and its loop: programs one way, reports the other.

The loop's end never blocks unless it is asked to wait for a program.
"""

import marshal
import select
import socket
import struct
from typing import NamedTuple

_LENGTH = struct.Struct("=I")
# A flood of programs must not hold up the next refresh.
_READS_PER_CALL = 16


class Report(NamedTuple):
    refresh_hz: float = 0.0  # 0 while the loop rests
    stalls: int = 0
    real_time: bool = False
    timing: tuple[tuple[int, ...], float] | None = None
    error: str | None = None
    # From the simulator: what each (row, outputs) was lit for, as a share of the time; its faults.
    light: dict[tuple[int, int], float] | None = None
    faults: tuple[str, ...] = ()


class LoopEnd:
    def __init__(self, connection: socket.socket, program_size: int) -> None:
        connection.setblocking(False)
        self._socket = connection
        self._poll = select.poll()
        self._poll.register(connection, select.POLLIN)
        self._arriving, self._whole = bytearray(program_size), bytearray(program_size)
        self._filled = 0
        self._unsent = b""

    def newest_program(self, wait_ms: int) -> bytearray | None:
        """The last whole program since the last call. Raises EOFError once the daemon is gone."""
        newest = None
        for _ in range(_READS_PER_CALL):
            if not self._poll.poll(wait_ms):
                break
            wait_ms = 0
            count = self._socket.recv_into(memoryview(self._arriving)[self._filled :])
            if not count:
                raise EOFError
            self._filled += count
            if self._filled == len(self._arriving):
                self._arriving, self._whole, self._filled = self._whole, self._arriving, 0
                newest = self._whole
        return newest

    def report(self, report: Report) -> None:
        """Dropped if the daemon has not read the last one."""
        if not self._unsent:
            body = marshal.dumps(tuple(report))
            self._unsent = _LENGTH.pack(len(body)) + body
        try:
            self._unsent = self._unsent[self._socket.send(self._unsent) :]
        except BlockingIOError:
            return


class DaemonEnd:
    def __init__(self, connection: socket.socket) -> None:
        self._socket = connection
        self._poll = select.poll()
        self._poll.register(connection, select.POLLIN)
        self._received = bytearray()

    def send(self, program: bytes) -> None:
        self._socket.sendall(program)

    def next_report(self, timeout_s: float) -> Report:
        """Raises TimeoutError if the loop is silent, and EOFError if it is gone."""
        while (body := self._take_body()) is None:
            if not self._poll.poll(timeout_s * 1000):
                raise TimeoutError
            try:
                data = self._socket.recv(1 << 16)
            except ConnectionError:
                data = b""
            if not data:
                raise EOFError
            self._received += data
        return Report(*marshal.loads(body))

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
