"""Prints the web page's address, and a QR code that logs a browser in."""

import socket
import sys
from urllib.parse import urlsplit

from ..api.addresses import network_addresses
from ..config.access import ALL_ADDRESSES, is_loopback, local_url
from .connection import Connection

_WHITE_ON_BLACK = "\x1b[97;40m"
_RESET = "\x1b[0m"
_QUIET_ZONE_MODULES = 2


def outside_url(daemon: Connection) -> str:
    """Return the daemon's address as another machine would write it, where there is one."""
    if daemon.listens_on not in ALL_ADDRESSES:
        return daemon.url
    # Some phones cannot look up a .local name, so that is the second choice.
    own_name = f"{socket.gethostname().partition('.')[0]}.local"
    host = next(iter(network_addresses()), own_name)
    return local_url(host, urlsplit(daemon.url).port or 80)


def print_login(daemon: Connection, url: str) -> None:
    """Print a link to the page at `url`, with a one-time code if the daemon has a token."""
    login = daemon.json("POST", "/v1/live/login")
    link = f"{url}/#login={login['code']}" if login["code"] else f"{url}/"
    print(f"The web page is at {url}.")
    if is_loopback(urlsplit(url).hostname or ""):
        print("Only this machine can open it. To let in others that have the token:")
        if not login["code"]:
            print("  sudo tlcmatrix config http.token_file token")
        print("  sudo tlcmatrix config http.host ::")
    else:
        print(f"Scan this with a phone on the same network:\n\n{qr_code(link)}\n")
    if login["code"]:
        minutes = login["lifetime_s"] // 60
        print(f"Or open {link}")
        print(f"It logs one browser in, within {minutes} minutes. `tlcmatrix login` makes another.")


def qr_code(text: str) -> str:
    """Draw a QR code in characters, for standard output."""
    import io

    import segno

    drawing = io.StringIO()
    has_half_blocks = (sys.stdout.encoding or "").lower().startswith("utf")
    segno.make_qr(text).terminal(drawing, border=_QUIET_ZONE_MODULES, compact=has_half_blocks)
    lines = drawing.getvalue().splitlines()
    if sys.stdout.isatty():
        # The characters draw the light squares, so a light theme would invert the code.
        lines = [f"{_WHITE_ON_BLACK}{line}{_RESET}" for line in lines]
    return "\n".join(lines)
