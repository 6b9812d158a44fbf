"""Icons, built in and stored."""

from functools import partial

import numpy as np
from fastapi import APIRouter, Request, Response

from ...config.errors import NotFound
from ...frames.icons.builtin import builtin_icon
from ...frames.kinds.icon import no_such_icon
from ...frames.kinds.image import ImageSpec, is_black_on_clear
from ..actions import icons
from ..actions.icons import IconStatus
from ..parsing import MAX_BODY_BYTES, NoOptions
from ..png_reply import PngReply
from .routing import UPLOAD, apply_file, condition_of, display_of, put_or_post, query

router = APIRouter(tags=["Icons"])

# Any other file is sent as a picture: an SVG could run a script with this daemon's origin.
_MEDIA_TYPES = {b"\x89PNG": "image/png", b"GIF8": "image/gif", b"\xff\xd8\xff": "image/jpeg"}
_PICTURE_PX = 32
_WHITE = np.array([255, 255, 255, 0], np.uint8)


@router.get("/v1/icons")
async def list_icons(request: Request) -> list[IconStatus]:
    """The names that `icon` takes: the stored ones, then the built-in ones."""
    return icons.list_icons(display_of(request))


@put_or_post(router, "/v1/icons/{name}", openapi_extra=UPLOAD)
async def store_icon(request: Request, name: str) -> IconStatus:
    """The body is an image file, still or animated, or a form's `file`."""
    put = partial(icons.put_icon, display_of(request), name, condition=condition_of(request))
    return await apply_file(request, MAX_BODY_BYTES, put)


@router.get("/v1/icons/{name}", response_class=PngReply)
def read_icon(request: Request, name: str) -> Response:
    """A stored PNG, GIF or JPEG as it is kept, and any other icon as a PNG."""
    stage = display_of(request).canvas
    if file := stage.icons.get(name):
        for start, media_type in _MEDIA_TYPES.items():
            if file.startswith(start):
                return Response(file, headers={"Cache-Control": "no-store"}, media_type=media_type)
        pixels = ImageSpec(data=file).build(stage.sized(_PICTURE_PX, _PICTURE_PX)).brightest()
        # With no colour of its own it takes a text's, which is white unless that says otherwise.
        return PngReply.of(pixels | _WHITE if is_black_on_clear(pixels) else pixels)
    if (drawing := builtin_icon(name, 8, is_mono=False)) is None:
        raise NotFound(no_such_icon(name, stage))
    return PngReply.of(drawing)


@router.delete("/v1/icons/{name}", status_code=204)
def remove_icon(request: Request, name: str) -> None:
    """Remove a stored icon. One that is in use stays, and the error says by what."""
    query(request, NoOptions)
    icons.remove_icon(display_of(request), name)
