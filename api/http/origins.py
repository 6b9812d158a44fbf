"""Which names the daemon goes by, and which web pages count as its own."""

import ipaddress
import socket
from urllib.parse import urlsplit

from ...config.tables.daemon import HttpSettings

_DEFAULT_PORTS = {"http": 80, "https": 443}


class Origins:
    """An entry of `http.allowed_hosts` is a name, a name with a port, or a whole origin."""

    def __init__(self, settings: HttpSettings) -> None:
        self._allowed = [_split(entry) for entry in settings.allowed_hosts]
        own = socket.gethostname().partition(".")[0].lower()
        self._names = {"localhost", settings.host.lower(), own, f"{own}.local"}
        self._names |= {name for _, name, _ in self._allowed if name}

    def is_own_host(self, host: str) -> bool:
        """Check a Host header. A foreign page can point its own name at this address."""
        _, name, _ = _split(host)
        try:
            return name in self._names or bool(ipaddress.ip_address(name))
        except ValueError:
            return False

    def is_own_page(self, page: str, host: str) -> bool:
        """Check an Origin or a Referer: it has the request's Host, or is an allowed proxy's."""
        if page.lower().split("/")[2:3] == [host.lower()]:
            return True
        scheme, name, port = _split(page)
        if scheme not in _DEFAULT_PORTS or not name:
            return False
        return any(
            allowed_name == name and allowed_scheme in ("", scheme) and allowed_port in (None, port)
            for allowed_scheme, allowed_name, allowed_port in self._allowed
        )


def _split(address: str) -> tuple[str, str, int | None]:
    """Return an address's scheme, name and port. The name is empty if it cannot be parsed."""
    try:
        parts = urlsplit(address.strip() if "://" in address else f"//{address.strip()}")
        name = (parts.hostname or "").removesuffix(".")
        return parts.scheme, name, parts.port or _DEFAULT_PORTS.get(parts.scheme)
    except ValueError:
        return "", "", None
