"""What the status says of the brightness."""

from pydantic import ConfigDict

from ...config.model import Model
from ..panel.painter import Painted


class Brightness(Model):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "on": True,
                    "percent": 40,
                    "asked_percent": 40,
                    "peak_ma": 20.04,
                    "average_ma": 0.217,
                    "limited_by": None,
                    "dark": None,
                }
            ]
        }
    )

    on: bool
    percent: float
    """What it is lit at while on, after the limits, and once a fade has ended."""
    asked_percent: float
    """The same before the limits."""
    peak_ma: float
    """The current through a lit LED, which R_IREF sets."""
    average_ma: float
    """The average current through one white LED. 0 while the panel is off."""
    limited_by: str | None
    """What holds it below the request: `r_iref_ohms`, `led_max_ma`, `supply_max_ma`,
    `junction_temperature`, `schedule` or `light_sensor`."""
    dark: str | None
    """Why the panel gives no light, and what to do about it."""

    @classmethod
    def of(cls, painted: Painted) -> "Brightness":
        panel = painted.panel
        scale = panel.scale
        ceiling_name, ceiling = painted.ceiling
        duty = min(painted.asked_duty, ceiling)
        # A steady picture is lit all the time, which is a little more than the full duty.
        lit_duty = 1.0 if panel.duty == 1 and duty >= scale.full_duty else duty
        return cls(
            on=bool(painted.level.on),
            percent=round(scale.percent(duty), 2),
            asked_percent=round(scale.percent(painted.asked_duty), 2),
            peak_ma=round(panel.encoder.peak_ma, 3),
            average_ma=round(lit_duty * scale.white_ma, 4) if painted.level.on else 0,
            limited_by=ceiling_name if painted.asked_duty > ceiling else None,
            dark=painted.why_dark(),
        )
