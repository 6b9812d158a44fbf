"""What the daemon tells systemd. Anywhere else, these do nothing."""

import asyncio
import os
import socket
from collections.abc import Callable
from contextlib import suppress

from .last_wiring import runtime_folder

_LONGEST_PAUSE_S = 2.0


def notify(*lines: str) -> None:
    """The protocol of sd_notify(3)."""
    if address := os.environ.get("NOTIFY_SOCKET"):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
            manager.settimeout(0.5)
            name = f"\0{address[1:]}" if address.startswith("@") else address
            manager.sendto("\n".join(lines).encode(errors="replace"), name)


async def keep_informed(health: Callable[[], tuple[str | None, str]]) -> None:
    """Send systemd the status and the watchdog's pings.

    `health` gives the loop's fault, if it has one, and what to say otherwise.
    """
    watchdog_s = int(os.environ.get("WATCHDOG_USEC") or 0) / 1e6
    pause_s = min(watchdog_s / 4 or _LONGEST_PAUSE_S, _LONGEST_PAUSE_S)
    ready = ["READY=1"]
    while os.environ.get("NOTIFY_SOCKET"):
        fault, well = health()
        status = "STATUS=" + " ".join((fault or well).split())
        if fault:
            notify(status)
        else:
            notify(*ready, "WATCHDOG=1", status)
            ready = []
        await asyncio.sleep(pause_s)


def answer_reload(has_worked: bool) -> None:
    """The unit's ExecReload waits for this file, so that `systemctl reload` can fail."""
    if folder := runtime_folder():
        with suppress(OSError):
            (folder / "reloaded").write_text("yes\n" if has_worked else "no\n")
