"""Reading the settings again, as the ways in see it. It outlives the display that it replaces."""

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

    @property
    def problem(self) -> str | None:
        return self.fault and (
            "The last reload failed, so the old settings stay. Mend the file before the next "
            f"restart, and run `tlcmatrix reload`. {' '.join(self.fault.split())}"
        )
