"""AWTRIX's clients as one sender: its name, its rules, and what it has asked us to remember."""

from collections.abc import Mapping
from dataclasses import replace

from ...daemon.display import Display
from ...daemon.problems import log_once
from ...daemon.state.history import Undo
from ...daemon.state.keeper import Rules
from ...frames.asked.asked import MAX_MEMOS, Asked, Memo
from ...frames.asked.deadline import Now
from ...frames.kinds.awtrix.sent import ignored
from ...frames.scene.sign import Sign

SOURCE = "awtrix"
# Automations add and remove their own apps all day, and that would crowd out what a person did.
NO_UNDO = Rules(undo=Undo.NEVER)
RETAINED = "retained "


def log_ignored(what: str) -> None:
    log_once(ignored(what))


def remember(display: Display, memos: Mapping[str, Memo]) -> None:
    """Keep these with the sign's state. With too many, the oldest of a retained message goes."""

    def put(sign: Sign, now: Now) -> Asked:
        kept = {**sign.asked.memos, **memos}
        for key in [key for key in kept if key.startswith(RETAINED)][
            : max(0, len(kept) - MAX_MEMOS)
        ]:
            del kept[key]
        return replace(sign.asked, memos=kept)

    if not memos.items() <= display.asked.memos.items():
        display.change("awtrix", put, NO_UNDO)
