"""Messages, notices and fonts."""

from fastapi import APIRouter, Request

from ...daemon.status.content import LayerStatus, NoticeStatus
from ...frames.asked.notice_spec import NoticeSpec
from ...frames.fonts.font_choice import font_names
from ..actions import layers, notices
from ..actions.layers import TextRequest
from ..parsing import NoOptions
from .routing import SOURCE, apply_body, described_body, display_of, put_or_post, query

router = APIRouter(tags=["Text"])


@put_or_post(router, "/v1/text", openapi_extra=described_body(TextRequest))
async def show_text(request: Request) -> LayerStatus:
    """Text that fits stands still; longer text scrolls. Options may also go in the query."""
    display = display_of(request)
    return await apply_body(request, TextRequest, lambda it: layers.show_text(display, it, SOURCE))


@router.get("/v1/fonts")
def list_fonts(request: Request) -> list[str]:
    """The names that `font` takes."""
    return font_names(display_of(request).settings)


@router.post("/v1/notices", openapi_extra=described_body(NoticeSpec))
async def add_notice(request: Request) -> NoticeStatus:
    """Interrupt whatever shows with a text or other content, and then hand back."""
    display = display_of(request)
    return await apply_body(request, NoticeSpec, lambda it: notices.notify(display, it, SOURCE))


@router.get("/v1/notices")
async def list_notices(request: Request) -> list[NoticeStatus]:
    """The one that shows, then those that wait."""
    return display_of(request).status().notices


@router.delete("/v1/notices", status_code=204)
def dismiss_all_notices(request: Request) -> None:
    """Dismiss the one that shows and those that wait."""
    query(request, NoOptions)
    notices.dismiss(display_of(request), every=True)


@router.delete("/v1/notices/current", status_code=204)
def dismiss_current_notice(request: Request) -> None:
    """Dismiss the one that shows, if there is one."""
    query(request, NoOptions)
    notices.dismiss(display_of(request))


@router.delete("/v1/notices/{notice_id}", status_code=204)
def dismiss_notice(request: Request, notice_id: int) -> None:
    """Dismiss one, whether it shows or waits."""
    query(request, NoOptions)
    notices.dismiss(display_of(request), notice_id)
