"""A message to publish."""

from typing import NamedTuple


class News(NamedTuple):
    topic: str
    payload: str | bytes
    is_retained: bool = True
    is_event: bool = False  # a state is published only when it differs from the last
