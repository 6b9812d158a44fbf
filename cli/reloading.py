"""Has a daemon read its settings again, and waits for the outcome."""

import time
from typing import Any

from ..config.errors import UserError
from .connection import Connection

_POLL_S = 0.2
_MOST_FAILURES = 10
# A Pi Zero needs some seconds to open its new port.
_MOST_FAILURES_WHILE_MOVING = 100


def reload_daemon(daemon: Connection, moved: Connection | None = None) -> None:
    """Wrong settings raise `UserError`. `moved` reaches it by its new address and token."""
    try:
        reply = daemon.json("POST", "/v1/reload")
    except UserError as error:
        raise UserError(
            f"{error} If the port or the token has changed, `sudo systemctl reload tlcmatrix` "
            "finds it."
        ) from None
    failures = 0
    while reply["pending"]:
        time.sleep(_POLL_S)
        try:
            reply = _outcome(daemon, moved)
        except UserError as error:
            # The old server closes its connections as it ends.
            failures += 1
            if failures > (_MOST_FAILURES_WHILE_MOVING if moved else _MOST_FAILURES):
                raise UserError(
                    f"The reload began, and may have changed the port or the token. {error}"
                ) from None
    if reply["fault"]:
        raise UserError(f"The old settings stay. {reply['fault']}")


def _outcome(daemon: Connection, moved: Connection | None) -> Any:
    try:
        return daemon.json("GET", "/v1/reload")
    except UserError:
        if not moved:
            raise
        return moved.json("GET", "/v1/reload")
