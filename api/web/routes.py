"""The web page and the API reference: their files, and the page's live view."""

import zlib
from functools import cache
from pathlib import Path

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import JSONResponse, StreamingResponse

from .gallery import gallery
from .live import View, news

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
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
    "require-trusted-types-for 'script'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


@cache
def _files() -> dict[str, Path]:
    return {path.name: path for path in _FOLDER.iterdir() if path.suffix in _TYPES}


def _file(request: Request, name: str) -> Response:
    if (path := _files().get(name)) is None:
        raise HTTPException(404)
    data = path.read_bytes()
    headers = _HEADERS | {"ETag": f'"{zlib.crc32(data):08x}"'}
    if request.headers.get("if-none-match") == headers["ETag"]:
        return Response(status_code=304, headers=headers)
    return Response(data, headers=headers, media_type=_TYPES[path.suffix])


@router.api_route("/", methods=["GET", "HEAD"])
def read_page(request: Request) -> Response:
    return _file(request, "index.html")


@router.api_route("/docs", methods=["GET", "HEAD"])
def read_reference(request: Request) -> Response:
    return _file(request, "reference.html")


@router.api_route("/web/{name}", methods=["GET", "HEAD"])
def read_page_file(request: Request, name: str) -> Response:
    return _file(request, name)


@router.get("/v1/live/gallery")
def read_gallery(request: Request) -> JSONResponse:
    """The page's own, like its feed."""
    return JSONResponse(gallery(request.app.state.display.settings.panel.is_mono))


@router.get("/v1/live")
async def watch_display(request: Request) -> StreamingResponse:
    """The page's own feed, and no part of the API. It is under /v1/ so that it needs the token."""
    state = request.app.state
    if not hasattr(state, "view"):
        state.view = View(state.display)
    return StreamingResponse(
        news(state.view, state.closing.is_set),
        media_type="application/x-ndjson",
        headers={"Cache-Control": "no-store", "X-Accel-Buffering": "no"},
    )
