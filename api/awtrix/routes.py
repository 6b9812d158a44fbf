"""AWTRIX's routes: `/api/NAME`, and `/edit` for icons."""

from pathlib import PurePosixPath

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse, PlainTextResponse

from ...config.errors import NotFound, UserError
from ..actions.icons import put_icon
from ..http.form import form_parts
from ..http.routing import bodies_of, display_of
from ..parsing import MAX_JSON_BYTES, in_thread
from ..spool import taken
from .commands import COMMANDS, carry_out
from .reports import REPORTS
from .sent import BadJson, ignored, own_name

PATHS = ("/api/", "/edit")
_BY_ANY_METHOD = ("nextapp", "notify/dismiss", "reboot")

router = APIRouter(include_in_schema=False)


@router.api_route("/api/{name:path}", methods=["GET", "POST", "PUT", "DELETE"])
async def command_or_report(name: str, request: Request) -> Response:
    display = display_of(request)
    if request.method == "GET" and name in REPORTS:
        report = await in_thread(REPORTS[name], display)
        if name == "stats" and isinstance(report, dict):
            report["ip_address"] = request.scope["server"][0]
        return JSONResponse(report)
    if name not in COMMANDS or (request.method != "POST" and name not in _BY_ANY_METHOD):
        raise NotFound(
            f"There is no {request.method} /api/{name[:40]}. GET one of {', '.join(REPORTS)}; "
            f"or POST to one of {', '.join(COMMANDS)}."
        )
    app = request.query_params.get("name", "")
    try:
        async with bodies_of(request).read(request, MAX_JSON_BYTES) as body:
            await in_thread(carry_out, display, name, app, taken(body))
    except BadJson:
        return PlainTextResponse("ErrorParsingJson", 500)
    except NotFound:
        return PlainTextResponse("FAILED", 500)
    return PlainTextResponse("OK")


@router.post("/edit")
async def upload_icons(request: Request) -> Response:
    def store(body: bytes) -> None:
        files = form_parts(body, request.headers.get("content-type", ""), by=b"filename") or {}
        files.pop("", None)
        if not files:
            raise UserError('Send a form with a file: curl -F "file=@a.gif;filename=/ICONS/a.gif".')
        for filename, data in files.items():
            # The name is only ever a key among the stored icons.
            path = PurePosixPath(filename)
            if path.parent.name == "ICONS":
                put_icon(display_of(request), own_name(path.stem), data)
            else:
                ignored("an upload that is not for /ICONS/")

    async with bodies_of(request).read(request, MAX_JSON_BYTES) as body:
        await in_thread(store, taken(body))
    return PlainTextResponse("OK")
