"""Reading the settings again. A reload may move this server, so its outcome is a second request."""

from fastapi import APIRouter, Request

from ...config.model import Model
from .routing import display_of

router = APIRouter(tags=["Status"])


class Reload(Model):
    pending: bool
    """A reload has been asked for, and has not ended."""
    fault: str | None
    """Why the last one failed, if it did. The old settings then stay."""


@router.post("/v1/reload", status_code=202)
async def reload_settings(request: Request) -> Reload:
    """Read the settings file again, and keep the content. `GET` tells how it went."""
    reloads = display_of(request).reloads
    reloads.ask()
    return Reload(pending=True, fault=reloads.fault)


@router.get("/v1/reload")
async def read_reload(request: Request) -> Reload:
    """Whether a reload is under way, and why the last one failed."""
    reloads = display_of(request).reloads
    return Reload(pending=reloads.is_pending, fault=reloads.fault)
