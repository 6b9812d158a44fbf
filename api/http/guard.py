"""Who is let in: those with the token or, when there is none, anyone but a foreign web page."""

import base64
import hmac

from starlette.datastructures import Headers
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from ...config.access import view_key
from ...config.tables.daemon import HttpSettings
from .origins import Origins

# These hold nothing of the user's. The page has to load before it can ask for the token.
_OPEN_PATHS = ("/", "/view", "/docs", "/docs/", "/healthz", "/openapi.json")
_OPEN_FOLDER = "/web/"
_VIEW_FEED = "/v1/live/view"
_FOREIGN_PAGE = "A page from another origin may not use this daemon. Open the daemon's own."


class Guard:
    def __init__(
        self, app: ASGIApp, settings: HttpSettings, token: str | None, basic_paths: tuple[str, ...]
    ) -> None:
        """Paths that begin with one of `basic_paths` take the token as Basic's password too."""
        self._app = app
        self._basic_paths = basic_paths
        self._token = token.encode() if token else None
        self._view_authorization = f"Bearer {view_key(token)}".encode() if token else None
        self._origins = Origins(settings)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        refusal = None
        if scope["type"] != "lifespan" and not _is_open(scope["path"]):
            refusal = self._refusal(scope["path"], Headers(scope=scope))
        await (refusal or self._app)(scope, receive, send)

    def _refusal(self, path: str, headers: Headers) -> JSONResponse | None:
        takes_basic = path.startswith(self._basic_paths)
        if path == _VIEW_FEED and self._has_view_key(headers):
            return None
        if self._token:
            refusal = self._token_refusal(headers, takes_basic)
        else:
            refusal = self._page_refusal(headers)
        # A browser sends Basic unasked, and some of these paths act on a plain GET.
        if takes_basic and not refusal and self._is_from_another_page(headers):
            return JSONResponse({"detail": _FOREIGN_PAGE}, 403)
        return refusal

    def _has_view_key(self, headers: Headers) -> bool:
        given = headers.get("authorization", "").encode("latin-1")
        wanted = self._view_authorization
        return wanted is not None and hmac.compare_digest(given, wanted)

    def _token_refusal(self, headers: Headers, takes_basic: bool) -> JSONResponse | None:
        scheme, _, given = headers.get("authorization", "").partition(" ")
        is_basic = takes_basic and scheme.lower() == "basic"
        secret = _basic_password(given) if is_basic else given.strip().encode("latin-1")
        is_right = hmac.compare_digest(secret, self._token or b"")
        if is_right and (is_basic or scheme.lower() == "bearer"):
            return None
        other_way = "make it Basic's password" if takes_basic else "give the command --token"
        detail = (
            f"The token is {'wrong' if given else 'missing'}. Send the header "
            f"`Authorization: Bearer TOKEN`, or {other_way}."
        )
        challenge = 'Basic realm="tlcmatrix"' if takes_basic else "Bearer"
        return JSONResponse({"detail": detail}, 401, {"WWW-Authenticate": challenge})

    def _page_refusal(self, headers: Headers) -> JSONResponse | None:
        host = headers.get("host", "localhost")
        origin = headers.get("origin")
        if not self._origins.is_own_host(host):
            detail = "This daemon does not go by that name. Add it to http.allowed_hosts."
        elif origin is not None and not self._origins.is_own_page(origin, host):
            name = origin.partition("://")[2][:100]
            proxy = f' If it is that, behind a proxy, add "{name}" to http.allowed_hosts.'
            detail = _FOREIGN_PAGE + (proxy if name else "")
        else:
            return None
        return JSONResponse({"detail": detail}, 403)

    def _is_from_another_page(self, headers: Headers) -> bool:
        """Return whether a foreign page has sent the request.

        An image or a link sends no Origin.
        """
        page = headers.get("origin") or headers.get("referer")
        is_foreign = page and not self._origins.is_own_page(page, headers.get("host", ""))
        return bool(is_foreign) or headers.get("sec-fetch-site") in ("cross-site", "same-site")


def _basic_password(credentials: str) -> bytes:
    try:
        return base64.b64decode(credentials).partition(b":")[2]
    except ValueError:
        return b""


def _is_open(path: str) -> bool:
    return path in _OPEN_PATHS or path.startswith(_OPEN_FOLDER)
