"""The base of every settings table and request body."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict

# The context for validating what the daemon itself has saved.
SAVED = object()


class Model(BaseModel):
    """Frozen, and refuses unknown keys. A docstring under a field describes it in the API."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, use_attribute_docstrings=True
    )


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
