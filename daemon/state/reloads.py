"""Reading the settings again, as the ways in see it."""

from collections.abc import Callable
from dataclasses import dataclass

from ...config.errors import UserError


def _refuse() -> None:
    raise UserError("This display was not started from a settings file, so it cannot reload.")


@dataclass
class Reloads:
    ask: Callable[[], None] = _refuse  # any thread may call it, and it returns at once
    is_pending: bool = False
    fault: str | None = None  # of the last reload
