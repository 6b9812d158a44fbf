"""What the routes share. They read their own bodies, since clients seldom name the right type."""

from collections.abc import Callable
from typing import Any, BinaryIO, TypeVar
from urllib.parse import parse_qsl

from fastapi import APIRouter, Request, Response
from python_multipart.multipart import parse_options_header

from ...config.model import Model
from ...daemon.display import Display
from ..actions.etags import Condition, etag_of
from ..parsing import (
    MAX_CONTENT_BYTES,
    MAX_JSON_BYTES,
    AnyModel,
    NoOptions,
    decoded,
    in_thread,
    model_values,
    validated,
    within_memory,
)
from ..spool import taken
from .body import Bodies
from .form import cut_to_file, form_parts

_MAX_FIELDS = 64
SOURCE = "http"
SCHEMAS = "#/components/schemas/"
_FILE = {"type": "string", "format": "binary"}
UPLOAD = {
    "requestBody": {
        "required": True,
        "content": {
            "application/octet-stream": {"schema": _FILE},
            "multipart/form-data": {
                "schema": {"type": "object", "properties": {"file": _FILE}, "required": ["file"]}
            },
        },
    }
}

Result = TypeVar("Result")
Route = TypeVar("Route", bound=Callable[..., Any])


def display_of(request: Request) -> Display:
    display: Display = request.app.state.display
    return display


def bodies_of(request: Request) -> Bodies:
    bodies: Bodies = request.app.state.bodies
    return bodies


def condition_of(request: Request) -> Condition:
    headers = request.headers
    is_by_hand = "undoable" in headers.get("prefer", "")
    return Condition(headers.get("if-match"), headers.get("if-none-match"), is_by_hand)


def tagged(body: AnyModel, response: Response) -> AnyModel:
    """Give a reply the ETag of this body, and return the body."""
    response.headers["ETag"] = etag_of(body)
    return body


def put_or_post(router: APIRouter, path: str, **options: Any) -> Callable[[Route], Route]:
    def register(route: Route) -> Route:
        router.put(path, **options)(route)
        router.post(path, include_in_schema=False)(route)
        return route

    return register


def query(request: Request, model: type[AnyModel]) -> AnyModel:
    return validated(model, dict(request.query_params))


def body_values(request: Request, body: bytes, model: type[Model]) -> dict[str, Any]:
    content_type = request.headers.get("content-type", "")
    if (parts := form_parts(body, content_type)) is not None:
        return {name: decoded(data) for name, data in parts.items()}
    kind, options = parse_options_header(content_type.lower())
    text = decoded(body, options.get(b"charset", b"").decode("latin-1"))
    del body  # parsing needs the room
    # curl calls every body a form, so only one that starts as a form is taken for one.
    key, equals, _ = text[:40].partition("=")
    is_form = equals and (key == "text" if "text" in model.model_fields else key.isidentifier())
    if is_form and kind == b"application/x-www-form-urlencoded" and text.count("&") < _MAX_FIELDS:
        return dict(parse_qsl(text, keep_blank_values=True))
    return model_values(model, text, kind == b"application/json")


async def apply_body(
    request: Request, model: type[AnyModel], apply: Callable[[AnyModel], Result]
) -> Result:
    """The model is read from the query and the body together, and applied off the event loop."""

    def read(body: BinaryIO) -> AnyModel:
        values = body_values(request, taken(body), model)
        return validated(model, dict(request.query_params) | values)

    def work(body: BinaryIO) -> Result:
        # Neither the bytes nor an image's base64 are kept, since its decode needs the room.
        body.seek(0)
        return within_memory(body.read(), lambda: apply(read(body)))

    limit_bytes = MAX_CONTENT_BYTES if "content" in model.model_fields else MAX_JSON_BYTES
    async with bodies_of(request).read(request, limit_bytes) as body:
        return await in_thread(work, body)


async def apply_file(
    request: Request, limit_bytes: int, apply: Callable[[bytes], Result]
) -> Result:
    """The body under any content type, or a form's `file`."""
    query(request, NoOptions)

    def work(body: BinaryIO) -> Result:
        validated(NoOptions, cut_to_file(body, request.headers.get("content-type", "")) or {})
        return apply(taken(body))

    async with bodies_of(request).read(request, limit_bytes) as body:
        return await in_thread(work, body)


def described_body(model: type[Model]) -> dict[str, Any]:
    content: dict[str, Any] = {"application/json": {"schema": {"$ref": SCHEMAS + model.__name__}}}
    if "text" in model.model_fields:
        content["text/plain"] = {"schema": {"type": "string"}, "example": "Hello"}
    return {"requestBody": {"required": True, "content": content}}


def described_query(model: type[Model]) -> dict[str, Any]:
    fields = model.model_json_schema()["properties"]
    return {
        "parameters": [
            {"name": name, "in": "query", "description": schema["description"], "schema": schema}
            for name, schema in fields.items()
        ]
    }
