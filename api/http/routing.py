"""What the routes share. They read their own bodies, since clients seldom name the right type."""

from collections.abc import Callable
from typing import Any, BinaryIO, TypeVar
from urllib.parse import parse_qsl

from fastapi import APIRouter, Request
from python_multipart.multipart import parse_options_header

from ...config.model import Model
from ...daemon.display import Display
from ..requests import (
    MAX_JSON_BYTES,
    AnyModel,
    NoOptions,
    decoded,
    in_thread,
    json_values,
    text_values,
    validated,
)
from .body import Bodies, taken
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


def put_or_post(router: APIRouter, path: str, **options: Any) -> Callable[[Route], Route]:
    def register(route: Route) -> Route:
        router.put(path, **options)(route)
        router.post(path, include_in_schema=False)(route)
        return route

    return register


def query(request: Request, model: type[AnyModel]) -> AnyModel:
    return validated(model, dict(request.query_params))


def body_values(request: Request, body: bytes, is_text: bool) -> dict[str, Any]:
    content_type = request.headers.get("content-type", "")
    if (parts := form_parts(body, content_type)) is not None:
        return {name: decoded(data) for name, data in parts.items()}
    kind, options = parse_options_header(content_type.lower())
    text = decoded(body, options.get(b"charset", b"").decode("latin-1"))
    del body  # parsing needs the room
    # curl calls every body a form, so only one that starts as a form is taken for one.
    key, equals, _ = text[:40].partition("=")
    is_form = equals and (key == "text" if is_text else key.isidentifier())
    if is_form and kind == b"application/x-www-form-urlencoded" and text.count("&") < _MAX_FIELDS:
        return dict(parse_qsl(text, keep_blank_values=True))
    return text_values(text, kind == b"application/json") if is_text else json_values(text)


async def apply_body(
    request: Request, model: type[AnyModel], apply: Callable[[AnyModel], Result]
) -> Result:
    """The model is read from the query and the body together, and applied off the event loop."""

    def work(body: BinaryIO) -> Result:
        values = body_values(request, taken(body), is_text="text" in model.model_fields)
        asked = validated(model, dict(request.query_params) | values)
        del values  # an image's base64, whose decode needs the room
        return apply(asked)

    async with bodies_of(request).read(request, MAX_JSON_BYTES) as body:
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
