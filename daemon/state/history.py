"""The latest changes that removed or replaced something, kept so that they can be undone."""

from enum import Enum, auto
from itertools import count
from typing import NamedTuple

from ...config.errors import NotFound
from ...frames.asked.asked import Asked
from ...frames.asked.placement import MAIN
from ...frames.core.weight import weight_of
from ...frames.scene.losses import losses
from ...frames.scene.pieces import pieces_of

MAX_CHANGES = 10
_MAX_BYTES = 10_000_000
_MOST_NAMED = 8


class Undo(Enum):
    """When a change can be undone."""

    IF_LOST = auto()  # if it removed or replaced something, but not for a sender's own update
    IF_CHANGED = auto()  # for an update too
    NEVER = auto()


class Change(NamedTuple):
    id: int
    lost: str  # what undoing it brings back, such as "the page a, the page b"
    before: Asked
    after: Asked

    @property
    def is_minor(self) -> bool:
        """Whether it only put one message or picture in place of another, as a feed does."""
        old = self.before.layers.get(MAIN)
        new = self.after.layers.get(MAIN)
        return bool(old and new and old is not new and not old.pages and ", the " not in self.lost)


class History:
    """One thread at a time may change it. `changes` may be read at any time."""

    def __init__(self) -> None:
        self.changes: tuple[Change, ...] = ()  # the latest first
        self._ids = count(1)

    def note(self, before: Asked, after: Asked, undo: Undo) -> Change | None:
        """Keep a change, if it has lost something."""
        if undo is Undo.NEVER or not (lost := losses(before, after, undo is Undo.IF_CHANGED)):
            return None
        latest = Change(next(self._ids), _in_words(lost), before, after)
        earlier = list(self.changes)
        while earlier and not _fit([latest, *earlier]):
            # A feed of messages must not push out the pages that its first one replaced.
            minor = [change for change in earlier if change.is_minor]
            earlier.remove((minor or earlier)[-1])
        self.changes = (latest, *earlier)
        return latest

    def find(self, change_id: int | None) -> Change:
        """Return a change by its id, or the latest."""
        for change in self.changes:
            if change_id in (None, change.id):
                return change
        if change_id is None:
            raise NotFound("There is nothing to undo. Nothing was removed since the last start.")
        raise NotFound(f"The change {change_id} can no longer be undone. List those that can.")

    def forget(self, change_id: int) -> None:
        self.changes = tuple(change for change in self.changes if change.id != change_id)


def _in_words(lost: list[str]) -> str:
    more = len(lost) - _MOST_NAMED
    return ", ".join(lost[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")


def _fit(changes: list[Change]) -> bool:
    """Whether these are few enough, and keep little that the sign would not keep anyway."""
    kept: dict[int, int] = {}
    for change in changes:
        kept |= _bytes_by_object(change.before) | _bytes_by_object(change.after)
    in_use = _bytes_by_object(changes[0].after)
    own_bytes = sum(size for key, size in kept.items() if key not in in_use)
    return len(changes) <= MAX_CHANGES and own_bytes <= _MAX_BYTES


def _bytes_by_object(asked: Asked) -> dict[int, int]:
    sizes = {id(piece.spec): weight_of(piece.spec).memory_bytes for piece in pieces_of(asked)}
    for preset in asked.presets.values():
        sizes |= {id(layer): weight_of(layer).memory_bytes for layer in preset}
    return sizes | {id(file): len(file) for file in asked.icons.values()}
