"""How the daemon is doing."""

from fastapi import APIRouter, HTTPException, Request

from ...daemon.status import Status
from .routing import display_of

router = APIRouter(tags=["Status"])


@router.get("/v1/status")
async def read_status(request: Request) -> Status:
    """The panel, what it shows, the measured refresh rate and the current drawn."""
    return display_of(request).status()


@router.head("/healthz", include_in_schema=False)
@router.get(
    "/healthz",
    responses={503: {"description": "The loop is down, and the panel is dark."}},
    openapi_extra={"security": []},
)
async def check_health(request: Request) -> dict[str, bool]:
    """200 while the loop runs. It needs no token."""
    if display_of(request).fault:
        raise HTTPException(503, "The loop is down. /v1/status and the log say why.")
    return {"ok": True}
