"""A message on a command topic."""

from io import SEEK_END
from typing import BinaryIO, NamedTuple

from ...config.errors import TooLarge
from ...daemon.display import Display
from ..actions.table import perform
from ..parsing import MAX_BODY_BYTES, MAX_CONTENT_BYTES, MAX_JSON_BYTES
from ..spool import taken

SOURCE = "mqtt"
_LIMITS_BYTES = {
    **dict.fromkeys(("frame", "backup"), MAX_BODY_BYTES),
    **dict.fromkeys(("layer", "page", "notice"), MAX_CONTENT_BYTES),
}


class Command(NamedTuple):
    topic: str
    path: str  # the topic after `set/` or `get/`: a name, and perhaps options as in a URL
    payload: bytes
    is_for_group: bool
    arrived_unix_s: float
    is_retained: bool = False  # the broker keeps it
    is_replay: bool = False  # it was sent earlier, and the broker has kept it until now
    file: BinaryIO | None = None  # it holds a large payload, in place of `payload`

    @property
    def size_bytes(self) -> int:
        return self.file.seek(0, SEEK_END) if self.file else len(self.payload)

    def read(self) -> bytes:
        return taken(self.file) if self.file else self.payload


def check_size(command: Command) -> None:
    kind = command.path.partition("?")[0].partition("/")[0]
    limit_bytes = _LIMITS_BYTES.get(kind, MAX_JSON_BYTES)
    if command.size_bytes > limit_bytes:
        fix = "Scale it down." if kind == "frame" else "Send less, and an image to set/frame."
        raise TooLarge(f"The payload is past this topic's limit of {limit_bytes >> 20} MiB. {fix}")


def apply(command: Command, display: Display) -> None:
    is_for_wall = command.is_for_group and display.settings.canvas is not None
    wall_unix_s = command.arrived_unix_s if is_for_wall else None
    perform(display, command.path, command.file or command.payload, SOURCE, wall_unix_s)
