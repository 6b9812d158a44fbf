"""Holds the sign, and makes each change to it whole or not at all."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from ...config.errors import Unavailable
from ...config.settings import Settings
from ...frames.asked.asked import Asked
from ...frames.asked.deadline import Now
from ...frames.asked.undoing import undone
from ...frames.core.content import Stage
from ...frames.core.memory_budget import MAX_KEPT_BYTES
from ...frames.scene.expiry import without_ended_layers
from ...frames.scene.limits import check_limits
from ...frames.scene.pieces import Key, Outcome, Outcomes, Parked, Piece, build, pieces_of
from ...frames.scene.sign import Sign, canvas_for
from ...frames.scene.timers import with_runs
from ..clock import Clock
from .history import Change, History, Undo

# It is given the sign and the time, and returns what is asked from now on. It must be quick and
# change nothing itself, since it is called again after each build.
Edit = Callable[[Sign, Now], Asked]
# What was accepted at the very limit must fit again, though a build may differ by a few bytes.
_SPARE_BYTES = MAX_KEPT_BYTES // 10


@dataclass(frozen=True)
class Rules:
    may_park: bool = False  # if not, a change after which more cannot be built is refused
    has_limits: bool = True
    undo: Undo = Undo.IF_LOST


REQUEST = Rules()
# For what the daemon does by itself, with what it has already accepted.
UPKEEP = Rules(may_park=True, has_limits=False, undo=Undo.NEVER)


class Changed(NamedTuple):
    before: Sign
    after: Sign
    undoable: Change | None


def unchanged(sign: Sign, now: Now) -> Asked:
    return sign.asked


class Keeper:
    """Holds the sign, and changes it.

    Any thread may call it, or read `sign`. Nothing is built under its lock.
    """

    def __init__(self, settings: Settings, clock: Clock) -> None:
        self._clock = clock
        self._lock = threading.Lock()
        self._is_closed = False
        self.history = History()
        self.sign = Sign(Stage(*settings.canvas_size, settings), clock())

    def change(self, edit: Edit, rules: Rules = REQUEST) -> Changed:
        """Apply an edit, and build what it needs. If it raises `UserError`, nothing has changed."""
        return self._change(edit, rules, canvas=None, retries_parked=False)

    def undo(self, change_id: int | None) -> tuple[Change, Changed]:
        """Take back a change, or with no id the latest."""
        change = self.history.find(change_id)

        def take_back(sign: Sign, now: Now) -> Asked:
            # Someone else may have undone it meanwhile.
            self.history.find(change.id)
            return undone(sign.asked, change.before, change.after)

        rules = Rules(may_park=True, undo=Undo.NEVER)
        return change, self._change(take_back, rules, None, False, forgets=change.id)

    def restage(self, settings: Settings) -> Changed:
        """Build everything again for other settings."""
        canvas = Stage(*settings.canvas_size, settings)
        return self._change(unchanged, UPKEEP, canvas, retries_parked=False)

    def retry_parked(self) -> Changed:
        return self._change(unchanged, UPKEEP, canvas=None, retries_parked=True)

    def close(self) -> None:
        """Refuse all further changes, so that the last save holds all that was accepted."""
        with self._lock:
            self._is_closed = True

    def _change(
        self,
        edit: Edit,
        rules: Rules,
        canvas: Stage | None,
        retries_parked: bool,
        forgets: int | None = None,
    ) -> Changed:
        """Edit, build what is missing without the lock, and edit again until nothing is."""
        own: dict[Key, Outcome] = {}
        built_for = None
        # A timer starts at this time in every round, or it would be built again for ever.
        asked_at = self._clock()
        while True:
            with self._lock:
                if self._is_closed:
                    raise Unavailable("The daemon is stopping. Send it again once it is back.")
                now = self._clock()
                sign = self.sign
                edited = edit(sign, asked_at)
                if rules.has_limits:
                    check_limits(sign.asked, edited)
                asked = with_runs(without_ended_layers(edited, now), asked_at)
                stage = canvas_for(asked, canvas or sign.canvas, now)
                if stage.settings is not built_for:
                    own.clear()
                    built_for = stage.settings
                known = {} if canvas else _reusable(sign.outcomes, retries_parked)
                outcomes, missing = _sorted_out(asked, stage, own, known)
                if not missing:
                    self.sign = sign.becoming(asked, outcomes, stage, now)
                    if forgets:
                        self.history.forget(forgets)
                    undoable = self.history.note(sign.asked, edited, rules.undo)
                    return Changed(sign, self.sign, undoable)
            own |= _build_all(missing, stage, outcomes, sign, rules)


def _reusable(outcomes: Outcomes, retries_parked: bool) -> Outcomes:
    if not retries_parked:
        return outcomes
    return {key: each for key, each in outcomes.items() if not isinstance(each, Parked)}


def _sorted_out(
    asked: Asked, stage: Stage, *sources: Outcomes
) -> tuple[dict[Key, Outcome], list[Piece]]:
    """Return the outcomes that still hold for what is asked, and the pieces that have none."""
    outcomes = {}
    missing = {}
    for piece in pieces_of(asked):
        key = piece.key
        for source in sources:
            if key in source and stage.has_unchanged(source[key].reads):
                outcomes[key] = source[key]
                break
        else:
            missing[key] = piece
    return outcomes, list(missing.values())


def _build_all(
    pieces: list[Piece], stage: Stage, beside: Outcomes, before: Sign, rules: Rules
) -> dict[Key, Outcome]:
    outcomes = {}
    used_bytes = sum(each.kept_bytes for each in beside.values())
    if rules.may_park:
        used_bytes -= _SPARE_BYTES
    for piece in pieces:
        outcome = outcomes[piece.key] = build(piece, stage, used_bytes)
        used_bytes += outcome.kept_bytes
        was_parked = isinstance(before.outcomes.get(piece.key), Parked)
        if isinstance(outcome, Parked) and not (rules.may_park or was_parked):
            raise outcome.error(piece)
    return outcomes
