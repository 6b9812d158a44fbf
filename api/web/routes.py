"""The web page and the API reference: their files, and the page's live view."""

import zlib
from functools import cache
from pathlib import Path

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import JSONResponse, RedirectResponse, StreamingResponse

from .gallery import gallery
from .live import LiveFeed, news

router = APIRouter(include_in_schema=False)

_FOLDER = Path(__file__).with_name("files")
# The system's own table may lack .js, and a browser runs no module of the wrong type.
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'"
)
# The view has nothing to press, so any dashboard may frame it.
_MAY_BE_FRAMED = "view.html"
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


@cache
def _files() -> dict[str, Path]:
    paths = (path for path in _FOLDER.rglob("*") if path.suffix in _TYPES)
    return {path.relative_to(_FOLDER).as_posix(): path for path in paths}


def _file(request: Request, name: str) -> Response:
    if (path := _files().get(name)) is None:
        raise HTTPException(404)
    data = path.read_bytes()
    policy = _POLICY if name == _MAY_BE_FRAMED else f"{_POLICY}; frame-ancestors 'none'"
    headers = _HEADERS | {"Content-Security-Policy": policy, "ETag": f'"{zlib.crc32(data):08x}"'}
    if request.headers.get("if-none-match") == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    return Response(data, headers=headers, media_type=_TYPES[path.suffix])


@router.api_route("/", methods=["GET", "HEAD"])
def read_page(request: Request) -> Response:
    return _file(request, "index.html")


@router.api_route("/view", methods=["GET", "HEAD"])
def read_view(request: Request) -> Response:
    return _file(request, "view.html")


@router.api_route("/docs", methods=["GET", "HEAD"])
def read_reference(request: Request) -> Response:
    return _file(request, "reference.html")


@router.api_route("/docs/", methods=["GET", "HEAD"])
def find_reference() -> Response:
    return RedirectResponse("../docs")


@router.api_route("/web/{name:path}", methods=["GET", "HEAD"])
def read_page_file(request: Request, name: str) -> Response:
    return _file(request, name)


@router.get("/v1/live/gallery")
def read_gallery(request: Request) -> JSONResponse:
    """The page's own, like its feed."""
    return JSONResponse(gallery(request.app.state.display.settings.panel.is_mono))


@router.get("/v1/live")
async def watch_display(request: Request) -> StreamingResponse:
    """The page's own feed, and no part of the API. It is under /v1/ so that it needs the token."""
    return _feed(request, is_light_only=False)


@router.get("/v1/live/view")
async def watch_light(request: Request) -> StreamingResponse:
    """The feed of /view: the light and the panel's shape. The view's key opens only this."""
    return _feed(request, is_light_only=True)


def _feed(request: Request, is_light_only: bool) -> StreamingResponse:
    state = request.app.state
    if not hasattr(state, "view"):
        state.view = LiveFeed(state.display)
    return StreamingResponse(
        news(state.view, state.closing.is_set, is_light_only),
        media_type="application/x-ndjson",
        headers={"Cache-Control": "no-store", "X-Accel-Buffering": "no"},
    )
