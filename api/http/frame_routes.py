"""The picture: send one, read it back, clear it."""

from typing import BinaryIO

from fastapi import APIRouter, Request

from ...daemon.status.content import LayerStatus
from ..actions import layers
from ..actions.layers import FrameRequest
from ..parsing import MAX_BODY_BYTES, NoOptions, decoded, in_thread, validated
from ..png_reply import PngReply
from .form import cut_to_file
from .routing import (
    SOURCE,
    UPLOAD,
    bodies_of,
    condition_of,
    described_query,
    display_of,
    put_or_post,
    query,
)

router = APIRouter(tags=["Pictures"])


@put_or_post(router, "/v1/frame", openapi_extra=UPLOAD | described_query(FrameRequest))
async def show_frame(request: Request) -> LayerStatus:
    """The body is an image file under any content type, or a form's `file`, or raw pixels."""
    display = display_of(request)
    options = query(request, FrameRequest)
    content_type = request.headers.get("content-type", "")

    def show(body: BinaryIO) -> LayerStatus:
        if (parts := cut_to_file(body, content_type)) is None:
            return layers.show_frame(display, body, options, SOURCE, condition_of(request))
        fields = {name: decoded(data) for name, data in parts.items()}
        in_full = validated(FrameRequest, dict(request.query_params) | fields)
        return layers.show_frame(display, body, in_full, SOURCE, condition_of(request))

    async with bodies_of(request).read(request, MAX_BODY_BYTES) as body:
        # Raw pixels take less time than the hand-over to a thread would.
        is_raw = options.format and "multipart" not in content_type.lower()
        is_quick = is_raw and not display.reloads.is_pending
        return show(body) if is_quick else await in_thread(show, body)


@router.get("/v1/frame", response_class=PngReply)
async def read_frame(request: Request) -> PngReply:
    """The current picture, of the panel's size, before gamma and brightness."""
    return PngReply.of(display_of(request).picture())


@router.get("/v1/light", response_class=PngReply)
async def read_light(request: Request) -> PngReply:
    """What the LEDs look like. On the simulator, it is the light that the simulated LEDs gave."""
    return PngReply.of(display_of(request).light())


@router.delete("/v1/frame", status_code=204)
def clear_display(request: Request) -> None:
    """Remove every layer and notice."""
    query(request, NoOptions)
    layers.clear(display_of(request))
