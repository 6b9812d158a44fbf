"""Brightness, on and off, and the schedule."""

from functools import partial

from fastapi import APIRouter, Request
from fastapi.responses import JSONResponse

from ...daemon.status.brightness import Brightness
from ...frames.asked.level import BrightnessRequest
from ...frames.asked.schedule import Schedule
from ..actions import brightness
from ..actions.etags import etag_of
from .routing import apply_body, condition_of, described_body, display_of, put_or_post

router = APIRouter(tags=["Brightness"])


@router.get("/v1/brightness")
async def read_brightness(request: Request) -> Brightness:
    """Gives the brightness, as a percentage and as a current."""
    return display_of(request).brightness()


@put_or_post(router, "/v1/brightness", openapi_extra=described_body(BrightnessRequest))
async def set_brightness(request: Request) -> Brightness:
    """Sets the brightness. A request above a limit gets the limit, and `limited_by` names it."""
    change = partial(brightness.set_brightness, display_of(request))
    return await apply_body(request, BrightnessRequest, change)


@router.get("/v1/schedule", response_model=Schedule)
async def read_schedule(request: Request) -> JSONResponse:
    """The times of day in which the panel is dimmed, or shows a preset."""
    schedule = display_of(request).asked.schedule
    given = schedule.model_dump(mode="json", exclude_defaults=True)
    return JSONResponse(given | {"zone": schedule.zone}, headers={"ETag": etag_of(schedule)})


@put_or_post(
    router, "/v1/schedule", openapi_extra=described_body(Schedule), response_model=Schedule
)
async def set_schedule(request: Request) -> JSONResponse:
    """Replace the schedule. With no periods, it never dims."""
    change = partial(brightness.set_schedule, display_of(request), condition=condition_of(request))
    await apply_body(request, Schedule, change)
    return await read_schedule(request)
