"""Restoring a backup: all of it, or nothing."""

from typing import NoReturn

from ...config.errors import UserError
from ...daemon.display import Display
from ...daemon.state.saved import Saved, is_newer
from ...frames.kinds.group import blaming
from ...frames.kinds.icon import icon_file
from ..requests import decoded, json_values, validated

# More than a request may have, since a backup holds the content of many.
_MAX_VALUES = 300_000


def restore_backup(display: Display, data: bytes) -> None:
    try:
        saved = _read(data)
        for name, file in saved.icons.items():
            with blaming(f"the icon {name}"):
                icon_file(file, display.stage)
        for period in saved.schedule.periods:
            if period.preset and period.preset not in saved.presets:
                raise UserError(f"Its schedule shows the preset {period.preset}, which it lacks.")
        display.restore(saved, _refuse, "backup")
    except UserError as error:
        raise type(error)(
            f"The backup cannot be restored, and nothing has changed: {error}"
        ) from None


def _read(data: bytes) -> Saved:
    try:
        state = json_values(decoded(data), _MAX_VALUES)
    except UserError as error:
        if type(error) is not UserError:
            raise
        state = {}
    if "version" not in state:
        raise UserError("it is cut short, damaged, or no backup. Send a whole file from `backup`.")
    if is_newer(state):
        raise UserError("it is from a newer tlcmatrix. Update this one.")
    return validated(Saved, state)


def _refuse(error: UserError) -> NoReturn:
    raise error
