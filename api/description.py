"""What the OpenAPI description needs beyond what FastAPI finds by itself."""

from typing import Any

from pydantic.json_schema import models_json_schema

from ..frames.asked.level import BrightnessRequest
from ..frames.asked.notice_spec import NoticeSpec
from .actions.layers import LayerRequest, TextRequest
from .actions.pages import PageRequest, RotationRequest
from .actions.timers import TimerRequest
from .actions.values import ValueRequest
from .http.routing import SCHEMAS
from .http.stream_route import stream_frames

_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}
_BODIES = (
    BrightnessRequest,
    LayerRequest,
    NoticeSpec,
    PageRequest,
    RotationRequest,
    TextRequest,
    TimerRequest,
    ValueRequest,
)


def completed(description: dict[str, Any]) -> dict[str, Any]:
    """Add the bodies that the routes read for themselves, the token and the WebSocket."""
    _, schemas = models_json_schema(
        [(model, "validation") for model in _BODIES], ref_template=SCHEMAS + "{model}"
    )
    description["components"]["schemas"] |= schemas["$defs"]
    description["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    description["security"] = [{}, {"token": []}]
    stream = " ".join((stream_frames.__doc__ or "").split())
    description["x-websockets"] = {"/v1/stream": {"description": stream}}
    for path, operations in description["paths"].items():
        for operation in operations.values():
            _describe_path_parameters(path, operation)
    return dict(_with_standard_bounds(description))


def _describe_path_parameters(path: str, operation: dict[str, Any]) -> None:
    """Say what the `{name}` in a path such as `/v1/pages/{name}` is."""
    for parameter in operation.get("parameters", ()):
        if parameter["in"] == "path":
            thing = path.split("/")[2].removesuffix("s")
            what = parameter["name"].split("_")[-1]
            parameter["description"] = f"The {thing}'s {what}."


def _with_standard_bounds(part: Any) -> Any:
    """pydantic keeps its own names for a bound that follows a validator."""
    if isinstance(part, dict):
        return {_BOUNDS.get(key, key): _with_standard_bounds(value) for key, value in part.items()}
    return [_with_standard_bounds(item) for item in part] if isinstance(part, list) else part
