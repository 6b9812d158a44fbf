"""Who can reach the daemon: its address and its token. The client commands use this too."""

from pathlib import Path

from .errors import UserError
from .files.textfile import read_text

DEFAULT_HOST, DEFAULT_PORT = "127.0.0.1", 5928


def is_loopback(host: str) -> bool:
    import ipaddress

    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def local_url(host: str, port: int) -> str:
    """Where a program on this machine finds a daemon that listens on `host`."""
    host = {"0.0.0.0": DEFAULT_HOST, "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def checked_token(token: str, where: str = "The token") -> str:
    token = token.strip()
    if not (token and token.isascii() and token.isprintable()):
        raise UserError(
            f"{where} must be one line of ASCII, and not empty. Try `openssl rand -hex 16`."
        )
    return token


def read_token(path: Path) -> str:
    return checked_token(read_text(path)[0], f"The token in {path}")
