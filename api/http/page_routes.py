"""The pages of the rotation."""

from contextlib import suppress
from functools import partial

from fastapi import APIRouter, Request, Response

from ...config.errors import NotFound
from ...daemon.status.content import PageStatus
from ..actions import pages
from ..actions.pages import PageRequest, RotationRequest, StoredPage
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

router = APIRouter(tags=["Pages"])


@router.get("/v1/pages")
async def list_pages(request: Request) -> list[PageStatus]:
    """Lists the pages in their order. There are none while the layer `main` is no playlist."""
    return PageStatus.all_of(display_of(request).view())


@put_or_post(router, "/v1/pages", openapi_extra=described_body(RotationRequest))
async def arrange_pages(request: Request) -> list[PageStatus]:
    """Change the order, the transition or the usual duration, or hold the page that shows."""
    return await apply_body(request, RotationRequest, partial(pages.arrange, display_of(request)))


@put_or_post(router, "/v1/pages/{name}", openapi_extra=described_body(PageRequest))
async def set_page(request: Request, response: Response, name: str) -> PageStatus:
    """Add or replace one page. What the layer `main` showed before becomes the first page."""
    display = display_of(request)

    def put(body: PageRequest) -> PageStatus:
        status = pages.put_page(display, name, body, SOURCE, condition=condition_of(request))
        with suppress(NotFound):
            tagged(pages.read_page(display, name), response)
        return status

    return await apply_body(request, PageRequest, put)


@router.get("/v1/pages/{name}")
def read_page(request: Request, response: Response, name: str) -> StoredPage:
    """A body that PUT takes back, with its ETag."""
    return tagged(pages.read_page(display_of(request), name), response)


@router.delete("/v1/pages/{name}", status_code=204)
def remove_page(request: Request, name: str) -> None:
    """Remove one page, and leave the others."""
    query(request, NoOptions)
    pages.remove_page(display_of(request), name, condition_of(request))


@router.post("/v1/pages/{name}/show")
def show_page(request: Request, name: str) -> PageStatus:
    """Turn to this page now. The rotation goes on from it."""
    query(request, NoOptions)
    return pages.show_page(display_of(request), name)


@router.post("/v1/next-page", status_code=204)
def next_page(request: Request) -> None:
    """Turn every playlist to its next page."""
    query(request, NoOptions)
    pages.next_page(display_of(request))


@router.post("/v1/previous-page", status_code=204)
def previous_page(request: Request) -> None:
    """Turn every playlist back by one page."""
    query(request, NoOptions)
    pages.next_page(display_of(request), -1)
