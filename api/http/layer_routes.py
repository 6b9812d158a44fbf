"""Layers: content of any kind, in a place."""

from contextlib import suppress

from fastapi import APIRouter, Request, Response

from ...config.errors import NotFound
from ...daemon.status.content import LayerStatus
from ..actions import layers
from ..actions.layers import LayerRequest
from ..parsing import NoOptions
from .routing import (
    SOURCE,
    apply_body,
    condition_of,
    described_body,
    display_of,
    put_or_post,
    query,
    tagged,
)

router = APIRouter(tags=["Layers"])


@router.get("/v1/layers")
async def list_layers(request: Request) -> list[LayerStatus]:
    """Lists the layers, from the bottom up."""
    return LayerStatus.all_of(display_of(request).view())


@put_or_post(router, "/v1/layers/{name}", openapi_extra=described_body(LayerRequest))
async def set_layer(request: Request, response: Response, name: str) -> LayerStatus:
    """Add or replace a layer. `/v1/text` and `/v1/frame` set the one called `main`."""
    display = display_of(request)

    def put(body: LayerRequest) -> LayerStatus:
        status = layers.put_layer(display, name, body, SOURCE, condition_of(request))
        with suppress(NotFound):
            tagged(layers.read_layer(display, name), response)
        return status

    return await apply_body(request, LayerRequest, put)


@router.get("/v1/layers/{name}")
def read_layer(request: Request, response: Response, name: str) -> LayerRequest:
    """A body that PUT takes back, with its ETag. A large image comes back scaled down."""
    return tagged(layers.read_layer(display_of(request), name), response)


@router.delete("/v1/layers/{name}", status_code=204)
def remove_layer(request: Request, name: str) -> None:
    """Remove one layer, and leave the others."""
    query(request, NoOptions)
    layers.remove_layer(display_of(request), name, condition_of(request))
