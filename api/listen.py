"""Sockets to listen on, with a plain message when that fails."""

import errno
import socket

from ..config.errors import UserError


def listen(table: str, host: str, port: int, kind: socket.SocketKind) -> socket.socket:
    """Open a listening socket. `table` names the address's settings table in an error."""
    try:
        family, _, protocol, _, address = socket.getaddrinfo(host, port, type=kind)[0]
    except (OSError, UnicodeError):
        raise UserError(
            f'{table}.host = "{host}" is not an address. Use "127.0.0.1", or "::" for all.'
        ) from None
    try:
        listener = socket.socket(family, kind, protocol)
    except OSError as error:
        # "::" means every address, also on a system that has no IPv6.
        if host == "::" and error.errno == errno.EAFNOSUPPORT:
            return listen(table, "0.0.0.0", port, kind)
        raise UserError(
            f"Cannot listen on {host}: {error.strerror}. Change {table}.host."
        ) from None
    try:
        if host == "::":
            # Some systems would leave IPv4 out.
            listener.setsockopt(socket.IPPROTO_IPV6, socket.IPV6_V6ONLY, 0)
        if kind == socket.SOCK_STREAM:
            # Else a restart would find the port taken by its own closed connections.
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
        if kind == socket.SOCK_STREAM:
            listener.listen()
    except OSError as error:
        listener.close()
        fix = {
            errno.EADDRINUSE: f"Stop the program that has it, or change {table}.port.",
            errno.EACCES: f"Use a {table}.port of 1024 or more.",
        }.get(error.errno or 0, f"Give {table}.host one of this machine's addresses.")
        raise UserError(f"Cannot listen on {host}, port {port}: {error.strerror}. {fix}") from None
    return listener
