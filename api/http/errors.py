"""Every error has one text, `detail`, that gives the cause and the fix."""

import asyncio
from collections.abc import Sequence

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import Field
from starlette.exceptions import HTTPException
from starlette.routing import compile_path
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ...config.errors import (
    Busy,
    Fault,
    Invalid,
    NotFound,
    Outdated,
    TooLarge,
    Unavailable,
    UserError,
    cause_and_advice,
)
from ...config.faults.describe import nearest
from ...config.model import Model

_STATUS_CODES = {NotFound: 404, Outdated: 412, TooLarge: 413, Busy: 429, Unavailable: 503}


class FieldFault(Model):
    field: str
    """Such as `content.brightness` or `periods[1].start`. Empty for the whole body."""
    cause: str
    """What is wrong with it, in words that do not name it."""


class Error(Model):
    detail: str
    """The cause and the fix."""
    cause: str = ""
    """`detail` without the advice that names a command or a route."""
    advice: str = ""
    """That advice."""
    faults: list[FieldFault] = Field(default_factory=list)
    """Each field that is wrong, for a form that has its own labels."""


class CutOffReplies:
    """Answers a request that a stop of the server cuts off, which would get a bare 500."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        has_begun = scope["type"] != "http"

        async def note(message: Message) -> None:
            nonlocal has_begun
            has_begun = True
            await send(message)

        try:
            await self._app(scope, receive, note)
        except asyncio.CancelledError:
            if not has_begun:
                detail = "The daemon is stopping. Send it again once it is back."
                await _reply(detail, 503, {"Retry-After": "5"})(scope, receive, send)
            raise


def _reply(
    detail: str,
    status_code: int,
    headers: dict[str, str] | None = None,
    faults: Sequence[Fault] = (),
) -> JSONResponse:
    detail = _safe(detail)
    cause, advice = cause_and_advice(detail)
    fields = [{"field": _safe(each.field), "cause": _safe(each.cause)} for each in faults]
    body = {"detail": detail, "cause": cause, "advice": advice, "faults": fields}
    return JSONResponse(body, status_code, headers)


def _safe(text: str) -> str:
    """Replace the characters that UTF-8 cannot encode.

    A message may quote what was sent, and JSON can send half of a surrogate pair.
    """
    return text.encode(errors="replace").decode()


def _methods(app: FastAPI, path: str) -> str:
    """Starlette names only those of the first route that has the path."""
    methods = {
        method.upper()
        for template, operations in app.openapi()["paths"].items()
        if compile_path(template)[0].match(path)
        for method in operations
    }
    return ", ".join(sorted(methods | {"POST"} if "PUT" in methods else methods))


def answer_errors(app: FastAPI) -> None:
    @app.exception_handler(UserError)
    async def refuse(_: Request, error: UserError) -> JSONResponse:
        headers = {"Retry-After": "1"} if isinstance(error, Busy) else None
        faults = error.faults if isinstance(error, Invalid) else ()
        return _reply(str(error), _STATUS_CODES.get(type(error), 422), headers, faults)

    @app.exception_handler(RequestValidationError)
    async def refuse_path(_: Request, error: RequestValidationError) -> JSONResponse:
        faults = (f"{fault['loc'][-1]}: {fault['msg']}." for fault in error.errors())
        return _reply(" ".join(faults), 422)

    @app.exception_handler(HTTPException)
    async def refuse_route(request: Request, error: HTTPException) -> JSONResponse:
        detail = error.detail
        path = request.scope["path"][:80]
        headers = dict(error.headers or {})
        if error.status_code == 404:
            near = nearest(path, app.openapi()["paths"])
            detail = f"There is no {path}. " + (f"Did you mean {near}?" if near else "See /docs.")
        elif error.status_code == 405:
            headers["Allow"] = _methods(app, path) or headers["Allow"]
            detail = f"{path} does not take {request.method}. Use {headers['Allow']}."
        return _reply(detail, error.status_code, headers)
