"""The HTTP API, put together."""

import asyncio
from functools import cache

from fastapi import FastAPI

from ..daemon.display import Display
from ..daemon.status.status import own_version
from .description import completed
from .http import (
    brightness_routes,
    frame_routes,
    icon_routes,
    layer_routes,
    metrics_route,
    page_routes,
    preset_routes,
    reload_route,
    status_routes,
    stream_route,
    text_routes,
    undo_route,
    value_routes,
)
from .http.body import Bodies
from .http.errors import CutOffReplies, Error, answer_errors
from .http.guard import Guard
from .web import login
from .web import routes as web_routes

_ROUTERS = (
    text_routes.router,
    frame_routes.router,
    stream_route.router,
    layer_routes.router,
    page_routes.router,
    value_routes.router,
    icon_routes.router,
    preset_routes.router,
    undo_route.router,
    brightness_routes.router,
    status_routes.router,
    reload_route.router,
    metrics_route.router,
    web_routes.router,
    login.router,
)


def create_app(display: Display, token: str | None) -> FastAPI:
    app = FastAPI(
        title="tlcmatrix",
        version=own_version(),
        description="POST works wherever PUT does. An error leaves the display as it was.",
        responses={"4XX": {"model": Error, "description": "Refused."}},
        generate_unique_id_function=lambda route: route.name,
        # FastAPI's own reference pages load from the internet.
        docs_url=None,
        redoc_url=None,
        # curl does not follow a redirect, and would seem to have succeeded.
        redirect_slashes=False,
    )
    app.state.display = display
    app.state.bodies = Bodies()
    app.state.closing = asyncio.Event()
    app.state.login_codes = login.LoginCodes(token)
    for router in _ROUTERS:
        app.include_router(router)
    basic_paths: tuple[str, ...] = ()
    if display.settings.awtrix:
        from .awtrix import routes as awtrix_routes

        app.include_router(awtrix_routes.router)
        basic_paths = awtrix_routes.PATHS
    answer_errors(app)
    app.add_middleware(CutOffReplies)
    app.add_middleware(Guard, settings=display.settings.http, token=token, basic_paths=basic_paths)
    routes_alone = app.openapi
    app.openapi = cache(lambda: completed(routes_alone()))  # type: ignore[method-assign]
    return app
