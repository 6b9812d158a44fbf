"""What the status says of the loop."""

from typing import Literal

from ...config.model import Model
from ..panel.player import TimedBy
from ..panel.supervisor import Supervisor


class LoopStatus(Model):
    state: Literal["refreshing", "resting", "down"]
    """It rests while the panel is dark, or lit all the time."""
    refresh_hz: float
    """Measured over the last tenth of a second; on the simulator, in its virtual time."""
    asked_hz: float
    lit_share: float
    """The share of its row's time that a white LED is lit, at full brightness."""
    timed_by: TimedBy
    """What times BLANK."""
    planes_in_turn: int
    """How many of a row's shortest planes are left out of some refreshes, to save time."""
    real_time: bool
    stalls: int
    """How often the loop fell behind by more than a refresh."""
    stall_light_added_s: float
    """How long stalls have kept a row lit past its time, in all. A UART keeps it at 0."""
    stall_light_unrepaid_s: float
    """What of that is still to be taken from later pulses."""
    stall_light_taken_s: float
    """How long rows would have been lit in the refreshes that stalls have cost."""
    restarts: int
    costs_ns: dict[str, int]
    """What the loop's work took when it started."""

    @classmethod
    def of(cls, supervisor: Supervisor) -> "LoopStatus":
        report = supervisor.report
        light = supervisor.stall_light
        player = supervisor.player
        return cls(
            state="down" if supervisor.fault else "refreshing" if report.refresh_hz else "resting",
            refresh_hz=round(report.refresh_hz, 1),
            asked_hz=player.wiring.hz,
            lit_share=player.lit_share,
            timed_by=player.timed_by,
            planes_in_turn=report.planes_in_turn,
            real_time=report.real_time,
            stalls=light.stalls,
            stall_light_added_s=round(light.added_s, 6),
            stall_light_unrepaid_s=round(light.debt_s, 6),
            stall_light_taken_s=round(light.taken_s, 6),
            restarts=supervisor.restarts,
            costs_ns=player.costs_ns,
        )
