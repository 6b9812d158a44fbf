"""Layers: content of any kind, in a place."""

from fastapi import APIRouter, Request

from ...daemon.status import LayerStatus
from ..requests import LayerRequest, NoOptions
from .routing import SOURCE, apply_body, described_body, display_of, put_or_post, query

router = APIRouter(tags=["Layers"])


@router.get("/v1/layers")
async def list_layers(request: Request) -> list[LayerStatus]:
    """From the bottom up."""
    return display_of(request).status().layers


@put_or_post(router, "/v1/layers/{name}", openapi_extra=described_body(LayerRequest))
async def set_layer(request: Request, name: str) -> LayerStatus:
    """Add or replace a layer. `/v1/text` and `/v1/frame` set the one called `main`."""
    display = display_of(request)
    return await apply_body(request, LayerRequest, lambda it: it.apply(name, display, SOURCE))


@router.get("/v1/layers/{name}")
def read_layer(request: Request, name: str) -> LayerRequest:
    """A body that PUT takes back. An image is at the size that it shows at."""
    return LayerRequest.of(display_of(request).scene.layer(name))


@router.delete("/v1/layers/{name}", status_code=204)
async def remove_layer(request: Request, name: str) -> None:
    """Remove one layer, and leave the others."""
    query(request, NoOptions)
    display_of(request).remove(name)
