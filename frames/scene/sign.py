"""The sign at one time: what was asked, what was built from it, and the scene that they make."""

from dataclasses import dataclass, field, replace

from ..asked.asked import Asked
from ..asked.deadline import NEVER, Deadline, Now
from ..asked.runs import JUMP_S
from ..asked.values import fresh_readings
from ..core.content import Spec, Stage
from ..times.zone import is_clock_set
from .deriving import derive_scene
from .expiry import next_deadline, with_notices_in_turn
from .pieces import Outcome, Outcomes, key_of, pieces_of
from .scene import Scene

_LOOK_AT_UNSET_CLOCK_S = 60.0


@dataclass(frozen=True)
class Sign:
    canvas: Stage
    derived_at: Now
    asked: Asked = field(default_factory=Asked)
    outcomes: Outcomes = field(default_factory=dict)
    scene: Scene = field(default_factory=Scene)
    due: Deadline = NEVER  # when time next changes it

    def outcome(self, spec: Spec, region: str | None = None) -> Outcome:
        return self.outcomes[key_of(spec, region)]

    def has_clock_jumped(self, now: Now) -> bool:
        wall_s = now.unix_s - self.derived_at.unix_s
        steady_s = now.monotonic_s - self.derived_at.monotonic_s
        return abs(wall_s - steady_s) > JUMP_S

    def becoming(self, asked: Asked, outcomes: Outcomes, canvas: Stage, now: Now) -> "Sign":
        """Return the next sign. `outcomes` must have every piece of `asked`."""
        in_turn = with_notices_in_turn(asked, outcomes, now)
        if len(in_turn.notices) < len(asked.notices):
            outcomes = {piece.key: outcomes[piece.key] for piece in pieces_of(in_turn)}
        scene = derive_scene(in_turn, outcomes, canvas, self.scene, now)
        due = next_deadline(in_turn, outcomes, now)
        if not is_clock_set(now.unix_s):
            due = due.or_sooner(Deadline.after(_LOOK_AT_UNSET_CLOCK_S, now))
        return Sign(canvas, now, in_turn, outcomes, scene, due)


def canvas_for(asked: Asked, canvas: Stage, now: Now) -> Stage:
    """Return the stage with all that content may look up in what was asked."""
    values = fresh_readings(asked.values, now)
    timers = {key: timer.run for key, timer in asked.timers.items()}
    return replace(canvas, icons=asked.icons, values=values, timers=timers, reads={})
