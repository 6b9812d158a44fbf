"""Who is let in: those with the token or, when there is none, anyone but a foreign web page."""

import hmac
import ipaddress
import socket
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from ...config.tables.daemon import HttpSettings

# These hold nothing of the user's. The page has to load before it can ask for the token.
_OPEN_PATHS = ("/", "/docs", "/healthz", "/openapi.json")
_OPEN_FOLDER = "/web/"


class Guard:
    def __init__(self, app: ASGIApp, settings: HttpSettings, token: str | None) -> None:
        self._app = app
        self._token = token.encode() if token else None
        own = socket.gethostname().partition(".")[0]
        names = ("localhost", settings.host, own, f"{own}.local", *settings.allowed_hosts)
        self._own_names = {name.lower() for name in names}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = None
        if scope["type"] != "lifespan" and not _is_open(scope["path"]):
            headers = Headers(scope=scope)
            refusal = self._token_refusal(headers) if self._token else self._page_refusal(headers)
        await (refusal or self._app)(scope, receive, send)

    def _token_refusal(self, headers: Headers) -> JSONResponse | None:
        scheme, _, given = headers.get("authorization", "").partition(" ")
        is_right = hmac.compare_digest(given.strip().encode("latin-1"), self._token or b"")
        if is_right and scheme.lower() == "bearer":
            return None
        detail = (
            f"The token is {'wrong' if given else 'missing'}. Send the header "
            "`Authorization: Bearer TOKEN`, or give the command --token."
        )
        return JSONResponse({"detail": detail}, 401, {"WWW-Authenticate": "Bearer"})

    def _page_refusal(self, headers: Headers) -> JSONResponse | None:
        host, origin = headers.get("host", "localhost").lower(), headers.get("origin")
        # A foreign page can point its own name at this address, and so be of the same origin.
        if not self._is_own(host):
            detail = "This daemon does not go by that name. Add it to http.allowed_hosts."
        elif origin is not None and origin.lower().partition("://")[2] != host:
            detail = "A page from another origin may not use this daemon. Open the daemon's own."
        else:
            return None
        return JSONResponse({"detail": detail}, 403)

    def _is_own(self, host: str) -> bool:
        try:
            name = (urlsplit(f"//{host}").hostname or "").removesuffix(".")
            return name in self._own_names or bool(ipaddress.ip_address(name))
        except ValueError:
            return False


def _is_open(path: str) -> bool:
    return path in _OPEN_PATHS or path.startswith(_OPEN_FOLDER)
