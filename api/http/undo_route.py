"""Undo."""

from functools import partial

from fastapi import APIRouter, Request

from ...daemon.status.status import Undoable
from ..actions import undo
from ..actions.undo import UndoRequest
from .routing import apply_body, described_query, display_of

router = APIRouter(tags=["Undo"])


@router.get("/v1/undo")
async def list_undoable(request: Request) -> list[Undoable]:
    """The changes that can be taken back, the latest first."""
    return undo.list_undoable(display_of(request))


@router.post("/v1/undo", openapi_extra=described_query(UndoRequest))
async def undo_change(request: Request) -> Undoable:
    """Take back the latest change that removed or replaced something. Later changes stay."""
    return await apply_body(request, UndoRequest, partial(undo.undo, display_of(request)))
