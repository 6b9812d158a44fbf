"""Sends programs down a socket without ever waiting for the reader. The newest one wins."""

import socket
import threading
from contextlib import suppress


class Mailbox:
    """A message that has begun to leave is finished. Of those behind it, only the last is kept."""

    def __init__(self, connection: socket.socket) -> None:
        self._socket = connection
        self._lock = threading.Lock()
        self._waiting: bytes | None = None
        self._is_backed_up = False

    def post(self, message: bytes) -> None:
        """Send a message, or keep it until the socket has room.

        A reader that has gone is no error here: whoever reads its reports notices that.
        """
        with self._lock, suppress(OSError):
            if self._is_backed_up:
                self._waiting = message
            elif rest := message[self._send_what_fits(message) :]:
                self._is_backed_up = True
                thread = threading.Thread(target=self._drain, args=(rest,), name="mailbox")
                thread.daemon = True
                thread.start()

    def _send_what_fits(self, message: bytes) -> int:
        try:
            return self._socket.send(message, socket.MSG_DONTWAIT)
        except BlockingIOError:
            return 0

    def _drain(self, message: bytes | None) -> None:
        with suppress(OSError):
            while message:
                self._socket.sendall(message)
                with self._lock:
                    message = self._waiting
                    self._waiting = None
                    self._is_backed_up = message is not None
