"""A text in parts, each with its own colour or an icon."""

from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field

from ...config.model import Model
from ..core.color import Color
from ..core.fields import Name
from ..scripts.characters import encodable

MAX_CHARACTERS = 10_000
MAX_SPANS = 1000

Words = Annotated[str, Field(max_length=MAX_CHARACTERS), BeforeValidator(encodable)]


class Span(Model):
    """A part of a text."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    text: Words = ""
    """Its characters. Nothing is put between one span and the next."""
    color: Color | None = None
    """Their colour. By default, that of the whole text."""
    icon: Name | None = None
    """The name of an icon, which stands before the span's characters and scrolls with them."""


def _as_span(value: object) -> object:
    return {"text": value} if isinstance(value, str | int | float) else value


def _within_limit(spans: tuple[Span, ...]) -> tuple[Span, ...]:
    if sum(len(span.text) for span in spans) > MAX_CHARACTERS:
        raise ValueError(f"is too long. Use at most {MAX_CHARACTERS} characters in all")
    return spans


Spans = Annotated[
    tuple[Annotated[Span, BeforeValidator(_as_span)], ...],
    Field(max_length=MAX_SPANS, fail_fast=True),
    AfterValidator(_within_limit),
]
