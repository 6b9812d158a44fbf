"""Brightness, on and off, and the schedule."""

from fastapi import APIRouter, Request
from fastapi.responses import JSONResponse

from ...daemon.panel.dimmer import BrightnessRequest
from ...daemon.status import Brightness
from ...frames.scene.schedule import Schedule
from .routing import apply_body, described_body, display_of, put_or_post

router = APIRouter(tags=["Brightness"])


@router.get("/v1/brightness")
async def read_brightness(request: Request) -> Brightness:
    """As a percentage and as a current."""
    return display_of(request).brightness()


@put_or_post(router, "/v1/brightness", openapi_extra=described_body(BrightnessRequest))
async def set_brightness(request: Request) -> Brightness:
    """A request above a limit gets the limit, and `limited_by` names it."""
    return await apply_body(request, BrightnessRequest, display_of(request).set_brightness)


@router.get("/v1/schedule", response_model=Schedule)
async def read_schedule(request: Request) -> JSONResponse:
    """The times of day in which the panel is dimmed, or shows a preset."""
    schedule = display_of(request).schedule()
    given = schedule.model_dump(mode="json", exclude_none=True)
    return JSONResponse(given | {"zone": schedule.zone})


@put_or_post(
    router, "/v1/schedule", openapi_extra=described_body(Schedule), response_model=Schedule
)
async def set_schedule(request: Request) -> JSONResponse:
    """Replace the schedule. With no periods, it never dims."""
    await apply_body(request, Schedule, display_of(request).set_schedule)
    return await read_schedule(request)
