"""The base of every settings table and request body."""

import threading
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, GetJsonSchemaHandler
from pydantic_core import CoreSchema

# The context for validating what the daemon itself has saved.
SAVED = object()

_building = threading.RLock()


class Model(BaseModel):
    """Frozen, and refuses unknown keys. A docstring under a field describes it in the API."""

    # A Pi Zero takes seconds to build all the validators, so each is built when it is first used.
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @classmethod
    def model_rebuild(cls, **options: Any) -> bool | None:
        """Build the validator. Two threads may need the same one at once."""
        with _building:
            return super().model_rebuild(**options)

    @classmethod
    def __get_pydantic_json_schema__(
        cls, core_schema: CoreSchema, handler: GetJsonSchemaHandler, /
    ) -> dict[str, Any]:
        """Add the fields' docstrings. pydantic's own way reads the source at every start."""
        from .field_docs import field_docs

        schema = handler(core_schema)
        docs = field_docs(cls)
        for name, field in handler.resolve_ref_schema(schema).get("properties", {}).items():
            if name in docs:
                field.setdefault("description", docs[name])
        return schema


def _lowered(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _not_a_switch(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


# For a choice of words: `Annotated[Literal["left", "right"], AnyCase]`.
AnyCase = BeforeValidator(_lowered)
# pydantic would take true for 1.
Number = Annotated[float, BeforeValidator(_not_a_switch)]
Whole = Annotated[int, BeforeValidator(_not_a_switch)]
