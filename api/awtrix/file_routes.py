"""AWTRIX's file manager, as far as icons go. A name is only ever a key among the stored icons."""

from pathlib import PurePosixPath
from urllib.parse import parse_qsl

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse, PlainTextResponse

from ...config.errors import NotFound, UserError
from ...frames.kinds.awtrix.sent import own_name
from ..actions.icons import put_icon, remove_icon
from ..http.form import form_parts
from ..http.icon_routes import read_icon
from ..http.routing import bodies_of, display_of
from ..parsing import MAX_JSON_BYTES, decoded, in_thread
from ..spool import taken
from .sender import log_ignored

_FOLDER = "ICONS"
_MAX_PATH_BYTES = 1 << 20

router = APIRouter(include_in_schema=False)


def _icon_name(path: str) -> str | None:
    file = PurePosixPath(path)
    return own_name(file.stem) if file.parent.name == _FOLDER else None


@router.get("/list")
async def list_files(request: Request) -> Response:
    folder = request.query_params.get("dir", "/").strip("/")
    if not folder:
        return JSONResponse([{"type": "dir", "name": _FOLDER}])
    icons = display_of(request).asked.icons if folder == _FOLDER else {}
    return JSONResponse(
        [
            {"type": "file", "size": str(len(file)), "name": f"{name}.{_suffix(file)}"}
            for name, file in sorted(icons.items())
        ]
    )


def _suffix(file: bytes) -> str:
    """Return an icon's file ending. AWTRIX's clients know only these two."""
    return "jpg" if file.startswith(b"\xff\xd8") else "gif"


@router.get("/ICONS/{filename}")
def read_file(request: Request, filename: str) -> Response:
    name = own_name(PurePosixPath(filename).stem)
    if name not in display_of(request).asked.icons:
        raise NotFound(f"There is no icon {name}. Upload it to /edit.")
    return read_icon(request, name)


@router.post("/edit")
async def upload_icons(request: Request) -> Response:
    def store(body: bytes) -> None:
        files = form_parts(body, request.headers.get("content-type", ""), by=b"filename") or {}
        files.pop("", None)
        if not files:
            raise UserError('Send a form with a file: curl -F "file=@a.gif;filename=/ICONS/a.gif".')
        for filename, data in files.items():
            if name := _icon_name(filename):
                put_icon(display_of(request), name, data)
            else:
                log_ignored("an upload that is not for /ICONS/")

    async with bodies_of(request).read(request, MAX_JSON_BYTES) as body:
        await in_thread(store, taken(body))
    return PlainTextResponse("OK")


@router.delete("/edit")
async def delete_icon(request: Request) -> Response:
    def delete(body: bytes) -> None:
        parts = form_parts(body, request.headers.get("content-type", ""))
        fields = (
            {key: decoded(data) for key, data in parts.items()}
            if parts
            else dict(parse_qsl(decoded(body)))
        )
        path = fields.get("path") or request.query_params.get("path", "")
        if not (name := _icon_name(path)):
            raise UserError("Give the icon's path, such as path=/ICONS/a.gif.")
        remove_icon(display_of(request), name)

    async with bodies_of(request).read(request, _MAX_PATH_BYTES) as body:
        await in_thread(delete, taken(body))
    return PlainTextResponse("OK")
