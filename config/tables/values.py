"""The settings of values that follow other devices' MQTT topics."""

import re
from typing import Annotated

from pydantic import AfterValidator, Field

from ..durations import Seconds
from ..model import Model
from .mqtt import Topic

# It has no dots, so that in a template it cannot look like an attribute.
VALUE_NAME = re.compile(r"\w[\w-]{0,39}")


def _checked_name(name: str) -> str:
    if not VALUE_NAME.fullmatch(name):
        raise ValueError("must be 1 to 40 letters, digits, dashes or underscores")
    return name


ValueName = Annotated[str, AfterValidator(_checked_name)]


class ValueSource(Model):
    topic: Topic
    path: str | None = Field(None, min_length=1, max_length=200)
    lifetime: Seconds | None = None


class _Sources(dict[str, ValueSource]):
    """Keeps the settings hashable, as the rest of a frozen model is."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))


ValueSources = Annotated[dict[ValueName, ValueSource], AfterValidator(_Sources)]
