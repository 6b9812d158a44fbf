"""A message to publish."""

from typing import NamedTuple


class News(NamedTuple):
    topic: str
    payload: str | bytes
    is_retained: bool = True
    is_event: bool = False  # a state is published only when it differs from the last

    @property
    def size_bytes(self) -> int:
        payload = self.payload if isinstance(self.payload, bytes) else self.payload.encode()
        return len(self.topic.encode()) + len(payload)
