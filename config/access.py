"""Who can reach the daemon: its address and its token. The client commands use this too."""

from pathlib import Path

from .errors import UserError
from .files.textfile import read_text

DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 5928
# The values of `host` that listen on every address: IPv4 alone, and with IPv6.
ALL_ADDRESSES = ("0.0.0.0", "::")


def is_loopback(host: str) -> bool:
    import ipaddress

    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def bare_host(host: str) -> str:
    """Remove the brackets that an IPv6 address has in a URL, as in "[::1]"."""
    host = host.strip()
    return host[1:-1] if host.startswith("[") and host.endswith("]") else host


def local_url(host: str, port: int) -> str:
    """Where a program on this machine finds a daemon that listens on `host`."""
    host = DEFAULT_HOST if host in ALL_ADDRESSES else host
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def checked_token(token: str, where: str = "The token") -> str:
    token = token.strip()
    if not (token and token.isascii() and token.isprintable()):
        raise UserError(
            f"{where} must be one line of ASCII, and not empty. Try `openssl rand -hex 16`."
        )
    return token


def view_key(token: str) -> str:
    """Derive the key that lets /view watch the panel. The token cannot be worked out from it."""
    import hmac

    return hmac.new(token.encode(), b"view", "sha256").hexdigest()[:32]


def read_token(path: Path) -> str:
    return checked_token(read_text(path)[0], f"The token in {path}")
