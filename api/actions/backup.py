"""Restoring a backup. It replaces all, and what this panel cannot show is parked."""

import json
from dataclasses import replace

from ...config.errors import TooLarge, UserError, blaming
from ...config.model import SAVED
from ...daemon.display import Display
from ...daemon.state.history import Undo
from ...daemon.state.keeper import Rules
from ...daemon.state.saved import Saved, from_saved, is_newer
from ...frames.asked.asked import Asked
from ...frames.asked.deadline import Now
from ...frames.core.weight import weight_of
from ...frames.kinds.image import image_size
from ...frames.scene.sign import Sign
from ..parsing import decoded, json_values, validated, within_memory

_RULES = Rules(may_park=True, undo=Undo.IF_CHANGED)
_NO_BACKUP = "it is cut short, damaged, or no backup. Send a whole file from `backup`."


def restore_backup(display: Display, data: bytes) -> None:
    with blaming("The backup cannot be restored, and nothing has changed"):
        within_memory(data, lambda: _restore(display, _read(data)))
    display.timetable.follow(retries=True)


def _restore(display: Display, saved: Saved) -> None:
    _check(saved, display)
    restored = from_saved(saved, display.clock())

    def restore(sign: Sign, now: Now) -> Asked:
        last_id = max(sign.asked.last_notice_id, restored.last_notice_id)
        return replace(restored, last_notice_id=last_id)

    display.change("backup", restore, _RULES)


def _read(data: bytes) -> Saved:
    try:
        state = json_values(decoded(data))
    except TooLarge:
        raise
    except UserError as error:
        raise UserError(_why_unreadable(error)) from None
    if "version" not in state:
        raise UserError(_NO_BACKUP)
    if is_newer(state):
        raise UserError("it is from a newer tlcmatrix. Update this one.")
    return validated(Saved, state, context=SAVED)


def _why_unreadable(error: UserError) -> str:
    """Say why a backup cannot be parsed.

    A slip in a file that ends as it should was made by an editor, so name its line.
    """
    slip = error.__context__
    if not isinstance(slip, json.JSONDecodeError):
        return _NO_BACKUP
    is_at_end = slip.pos >= len(slip.doc.rstrip()) or slip.msg.startswith("Unterminated")
    if is_at_end or not slip.doc.rstrip().endswith("}"):
        return _NO_BACKUP
    return f"line {slip.lineno} is not valid JSON at column {slip.colno}: {slip.msg}. Mend it."


def _check(saved: Saved, display: Display) -> None:
    weight_of(saved)  # refuses what could not be saved again
    for name, file in saved.icons.items():
        with blaming(f"the icon {name}"):
            image_size(file, display.canvas)
    for period in saved.schedule.periods:
        if period.preset and period.preset not in saved.presets:
            raise UserError(f"Its schedule shows the preset {period.preset}, which it lacks.")
