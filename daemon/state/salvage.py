"""Reads what it can of a state file that has been damaged or edited."""

from typing import Any

from pydantic import ValidationError

from ...config.faults.describe import describe
from ...config.model import SAVED
from .saved import Saved

_EMPTY: dict[str, Any] = {"schedule": {"periods": []}, "interlude": None}
_COLLECTIONS = ("layers", "notices", "presets", "icons", "values", "timers", "memos")


def salvaged(state: Any) -> tuple[Saved, list[str]]:
    """Leave out each page, layer, notice, preset or icon that is not valid, and say why.

    Raises `ValidationError` if more than those is wrong.
    """
    faults: list[str] = []
    while True:
        try:
            return Saved.model_validate(state, context=SAVED), faults
        except ValidationError as error:
            faults += describe(error, Saved)
            # One at a time, since each removal moves those behind it.
            if not isinstance(state, dict) or not _remove(state, error.errors()[0]["loc"]):
                raise


def _remove(state: dict[str, Any], place: tuple[int | str, ...]) -> bool:
    """Remove the smallest thing that holds a fault. Returns whether there was one."""
    match place:
        case ("layers", int(layer), "content", "playlist", "pages", int(page), *_):
            playlist = state["layers"][layer]["content"]
            del playlist["pages"][page]
            playlist["hold"] = None
        case (str(key), *_) if key in _EMPTY and state.get(key, ...) != _EMPTY[key]:
            state[key] = _EMPTY[key]
        case (str(key), name, *_) if key in _COLLECTIONS:
            del state[key][name]
        case _:
            return False
    return True
