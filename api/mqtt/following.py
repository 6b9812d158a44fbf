"""Values that follow other devices' topics."""

import json
from typing import Any

from ...config.errors import UserError, blaming
from ...config.numbers import number_or_text
from ...config.tables.values import ValueSource
from ...daemon.display import Display
from ...frames.asked.asked import Asked
from ...frames.kinds.awtrix.inserts import value_name
from ...frames.kinds.awtrix.spec import AwtrixSpec
from ..actions.values import ValueRequest, put_value
from ..parsing import decoded, validated

_MAX_PAYLOAD_BYTES = 256 << 10


def inserted_sources(asked: Asked) -> dict[str, ValueSource]:
    """Return a value for each `{{topic}}` in the text of an AWTRIX app."""
    return {
        value_name(topic): ValueSource.model_construct(topic=topic)
        for layer in asked.every_layer()
        for page in layer.pages
        if isinstance(page.spec.content, AwtrixSpec)
        for topic in page.spec.content.topics
    }


def follow(
    display: Display, name: str, source: ValueSource, payload: bytes, is_replay: bool
) -> None:
    """Take a message of the topic that a value follows."""
    with blaming(f"The value {name}"):
        if len(payload) > _MAX_PAYLOAD_BYTES:
            raise UserError("The message is too long for a value. Follow another topic.")
        value = _picked(decoded(payload), source.path)
        old = display.asked.values.get(name)
        # The broker repeats what it has kept at each connection, and that makes it no newer.
        if value is None or (is_replay and old and old.reading.value == value):
            return
        put_value(
            display, name, validated(ValueRequest, {"value": value, "lifetime": source.lifetime})
        )


def _picked(text: str, path: str | None) -> float | str | None:
    """Return what a path such as `climate.temp` leads to. None if this message lacks it."""
    if not path or not text:
        return number_or_text(text.strip()) if text else None
    try:
        found: Any = json.loads(text)
    except (ValueError, RecursionError):
        raise UserError("The message is not JSON. Remove its `path` from the settings.") from None
    for step in path.split("."):
        if isinstance(found, list):
            found = {str(index): item for index, item in enumerate(found)}
        found = found.get(step) if isinstance(found, dict) else None
    if isinstance(found, dict | list):
        raise UserError(f"{path} holds several things. Add one of their keys to its `path`.")
    if isinstance(found, bool):
        return int(found)
    return number_or_text(found) if isinstance(found, str) else found
