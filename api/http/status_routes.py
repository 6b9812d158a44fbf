"""How the daemon is doing."""

from fastapi import APIRouter, HTTPException, Request

from ...daemon.status.status import Status
from .routing import display_of

router = APIRouter(tags=["Status"])


@router.get("/v1/status")
async def read_status(request: Request) -> Status:
    """The panel, what it shows, the measured refresh rate and the current drawn."""
    return display_of(request).status()


@router.head("/healthz", include_in_schema=False)
@router.get(
    "/healthz",
    responses={503: {"description": "The loop is down, or a part of the daemon has stopped."}},
    openapi_extra={"security": []},
)
async def check_health(request: Request) -> dict[str, bool]:
    """Answers 200 while the loop and every other part of the daemon run. It needs no token."""
    if display_of(request).fault:
        detail = "The loop is down, or a part of the daemon has stopped. /v1/status says which."
        raise HTTPException(503, detail)
    return {"ok": True}
