"""Named values, and timers."""

from functools import partial

from fastapi import APIRouter, Request

from ...daemon.status.live import TimerStatus, ValueStatus
from ..actions import timers, values
from ..actions.timers import TimerRequest
from ..actions.values import ValueRequest
from ..parsing import NoOptions
from .routing import apply_body, described_body, display_of, put_or_post, query

router = APIRouter(tags=["Values and timers"])


@router.get("/v1/values")
async def list_values(request: Request) -> list[ValueStatus]:
    """Lists the values by name."""
    return values.list_values(display_of(request))


@put_or_post(router, "/v1/values/{name}", openapi_extra=described_body(ValueRequest))
async def set_value(request: Request, name: str) -> ValueStatus:
    """Set a value, or add to it. Only the content that uses it is drawn again."""
    put = partial(values.put_value, display_of(request), name)
    return await apply_body(request, ValueRequest, put)


@router.get("/v1/values/{name}")
async def read_value(request: Request, name: str) -> ValueStatus:
    """Gives one value, even if it is stale."""
    return values.read_value(display_of(request), name)


@router.delete("/v1/values/{name}", status_code=204)
def remove_value(request: Request, name: str) -> None:
    """Remove a value and its history. It then reads `--`."""
    query(request, NoOptions)
    values.remove_value(display_of(request), name)


@router.get("/v1/timers")
async def list_timers(request: Request) -> list[TimerStatus]:
    """The timers that have a name."""
    return timers.list_timers(display_of(request))


@router.post("/v1/timers/{name}", openapi_extra=described_body(TimerRequest))
async def control_timer(request: Request, name: str) -> TimerStatus:
    """Pause, start, toggle or reset the timer of this name."""
    control = partial(timers.control_timer, display_of(request), name)
    return await apply_body(request, TimerRequest, control)
