"""Presets, and the backup."""

from functools import partial

from fastapi import APIRouter, Request
from fastapi.responses import StreamingResponse

from ...daemon.status.content import LayerStatus
from ...daemon.status.status import Status
from ...frames.core.blob import json_pieces
from ..actions import presets
from ..actions.backup import restore_backup
from ..actions.presets import PresetStatus
from ..parsing import MAX_BODY_BYTES, NoOptions
from .routing import UPLOAD, apply_file, condition_of, display_of, put_or_post, query

router = APIRouter(tags=["Presets and backup"])


@router.get("/v1/presets")
async def list_presets(request: Request) -> list[PresetStatus]:
    """Lists the presets by name."""
    return presets.list_presets(display_of(request))


@put_or_post(router, "/v1/presets/{name}")
def save_preset(request: Request, name: str) -> PresetStatus:
    """Save the layers and their pages as they are now. It takes no body."""
    query(request, NoOptions)
    return presets.save_preset(display_of(request), name, condition_of(request))


@router.post("/v1/presets/{name}/show")
def show_preset(request: Request, name: str) -> list[LayerStatus]:
    """Shows a preset. Its layers replace all that are there."""
    query(request, NoOptions)
    return presets.show_preset(display_of(request), name)


@router.delete("/v1/presets/{name}", status_code=204)
def remove_preset(request: Request, name: str) -> None:
    """What shows stays."""
    query(request, NoOptions)
    presets.remove_preset(display_of(request), name)


@router.get("/v1/backup")
def read_backup(request: Request) -> StreamingResponse:
    """Layers, pages, notices, icons, presets, brightness and the schedule, and no settings."""
    headers = {
        "Content-Disposition": 'attachment; filename="tlcmatrix-backup.json"',
        "Cache-Control": "no-store",
    }
    pieces = json_pieces(display_of(request).snapshot())
    return StreamingResponse(pieces, media_type="application/json", headers=headers)


@put_or_post(router, "/v1/backup", openapi_extra=UPLOAD)
async def restore(request: Request) -> Status:
    """The body is a backup, or a form's `file`. It replaces all, and can be undone."""
    await apply_file(request, MAX_BODY_BYTES, partial(restore_backup, display_of(request)))
    return display_of(request).status()
