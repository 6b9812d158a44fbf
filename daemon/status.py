"""What the display says about itself. These are the API's replies."""

from typing import Literal

from pydantic import ConfigDict

from ..config.model import Model
from ..config.settings import Settings
from ..frames.scene.layer import Layer, Now, Placement
from ..frames.scene.notices import Notice
from .panel.dimmer import Dimmer
from .panel.panel import Panel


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

    @classmethod
    def of(cls, dimmer: Dimmer, panel: Panel, ceiling_name: str, ceiling: float) -> "Brightness":
        duty, scale = min(dimmer.asked_duty, ceiling), dimmer.scale
        # A steady picture is lit all the time, which is a little more than the full duty.
        lit_duty = 1.0 if panel.duty == 1 and duty >= scale.full_duty else duty
        return cls(
            on=bool(dimmer.level.on),
            percent=round(scale.percent(duty), 2),
            asked_percent=round(scale.percent(dimmer.asked_duty), 2),
            peak_ma=round(panel.encoder.peak_ma, 3),
            average_ma=round(lit_duty * scale.white_ma, 4) if dimmer.level.on else 0,
            limited_by=ceiling_name if dimmer.asked_duty > ceiling else None,
        )


class LayerStatus(Placement):
    name: str
    summary: str
    source: str
    """The way in that it came by, such as `http` or `mqtt`."""
    remaining_s: float | None

    @classmethod
    def of(cls, layer: Layer, now: Now) -> "LayerStatus":
        return cls(
            **layer.placement.model_dump(),
            name=layer.name,
            summary=layer.content.spec.summary(),
            source=layer.source,
            remaining_s=_rounded(layer.remaining_s(now)),
        )


class NoticeStatus(Model):
    id: int
    summary: str
    showing: bool
    remaining_s: float | None
    """Of its time on the panel. None if it holds until dismissed."""

    @classmethod
    def of(cls, notice: Notice, showing: bool, now: Now) -> "NoticeStatus":
        counted_from = now if showing else now._replace(monotonic_s=notice.layer.start_s)
        return cls(
            id=notice.id,
            summary=notice.spec.summary(),
            showing=showing,
            remaining_s=_rounded(notice.layer.remaining_s(counted_from)),
        )


class PanelStatus(Model):
    width: int
    height: int
    """After `rotate`."""
    color: str
    scan: int
    chip: str
    chips: int
    bits: int
    backend: str

    @classmethod
    def of(cls, settings: Settings, panel: Panel) -> "PanelStatus":
        width, height = settings.panel_size
        return cls(
            width=width,
            height=height,
            color=settings.panel.color,
            scan=panel.wiring.scan,
            chip=settings.chain.chip,
            chips=panel.wiring.chips,
            bits=panel.wiring.planes,
            backend=panel.wiring.backend,
        )


class Size(Model):
    width: int
    height: int


class LoopStatus(Model):
    state: Literal["refreshing", "resting", "down"]
    """It rests while the panel is dark, or lit without a break."""
    refresh_hz: float
    """Measured over the last tenth of a second; on the simulator, in its virtual time."""
    asked_hz: float
    lit_share: float
    """The share of its row's time that a white LED is lit, at full brightness."""
    real_time: bool
    stalls: int
    """How often the loop fell behind by more than a refresh."""
    restarts: int

    @classmethod
    def of(cls, panel: Panel) -> "LoopStatus":
        supervisor = panel.supervisor
        report = supervisor.report
        return cls(
            state="down" if supervisor.fault else "refreshing" if report.refresh_hz else "resting",
            refresh_hz=round(report.refresh_hz, 1),
            asked_hz=panel.wiring.hz,
            lit_share=supervisor.timing.lit_share,
            real_time=report.real_time,
            stalls=supervisor.stalls,
            restarts=supervisor.restarts,
        )


class Status(Model):
    version: str
    uptime_s: float
    panel: PanelStatus
    canvas: Size
    """The size that content is drawn at, and that raw frames have: the wall's, else the panel's."""
    showing: str
    """A few words on what is on the panel."""
    layers: list[LayerStatus]
    """From the bottom up."""
    notices: list[NoticeStatus]
    stream: str | None
    """The source of the stream that covers the layers."""
    brightness: Brightness
    current_ma: float
    """The average current through all the LEDs together."""
    loop: LoopStatus
    problems: list[str]
    """What needs attention, each with its fix."""


def _rounded(seconds: float | None) -> float | None:
    return None if seconds is None else round(seconds, 2)
