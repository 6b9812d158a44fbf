"""AWTRIX's routes: `/api/NAME` and `/version`."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse, PlainTextResponse

from ...config.errors import NotFound
from ...frames.kinds.awtrix.sent import BadJson
from ..http.routing import bodies_of, display_of
from ..parsing import MAX_JSON_BYTES, in_thread
from ..spool import taken
from . import file_routes
from .commands import COMMANDS, carry_out
from .reports import REPORTS, VERSION

PATHS = ("/api/", "/edit", "/list", "/ICONS/", "/version")
_BY_ANY_METHOD = ("nextapp", "notify/dismiss", "reboot")

router = APIRouter(include_in_schema=False)
router.include_router(file_routes.router)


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


@router.get("/version")
async def read_version() -> Response:
    return PlainTextResponse(VERSION)
