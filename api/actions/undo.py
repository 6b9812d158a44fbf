"""Taking back a change that removed or replaced something."""

from pydantic import Field

from ...config.model import Model, Whole
from ...daemon.display import Display
from ...daemon.status.status import Undoable


class UndoRequest(Model):
    id: Whole | None = Field(None, ge=1)
    """The change to take back. By default, the latest."""


def list_undoable(display: Display) -> list[Undoable]:
    return [Undoable.of(change) for change in display.undoable()]


def undo(display: Display, request: UndoRequest) -> Undoable:
    return Undoable.of(display.undo(request.id))
