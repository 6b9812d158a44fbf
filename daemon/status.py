"""What the display says about itself. These are the API's replies."""

from pydantic import ConfigDict

from ..config.model import Model
from ..config.settings import Settings
from ..frames.core.content import hints_of
from ..frames.kinds.playlist import Playlist
from ..frames.scene.layer import Layer, Now, Placement
from ..frames.scene.notices import Notice
from .panel.dimmer import Dimmer
from .panel.loop_status import LoopStatus
from .panel.painter import Painter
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
    def of(cls, dimmer: Dimmer, panel: Panel, painter: Painter) -> "Brightness":
        ceiling_name, ceiling = painter.ceiling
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
            dark=painter.why_dark(),
        )


class ContentStatus(Model):
    summary: str
    unseen: str | None
    """Why it cannot be seen, or not all of it, and what to do about that."""
    hints: list[str]
    """Why it may not look as was meant, or what it has replaced."""


class LayerStatus(ContentStatus, Placement):
    name: str
    source: str
    """The way in that it came by, such as `http` or `mqtt`."""
    remaining_s: float | None

    @classmethod
    def of(
        cls, layer: Layer, painter: Painter, now: Now, replaced: Layer | None = None
    ) -> "LayerStatus":
        hints = [*hints_of(layer.content)]
        if replaced and (lost := replaced.pages_lost_to(layer)):
            hints.append(
                f"This has replaced the pages: {', '.join(lost)}. To take turns with pages, "
                "send it as a page."
            )
        return cls(
            **layer.placement.model_dump(),
            name=layer.name,
            summary=layer.content.spec.summary(),
            source=layer.source,
            remaining_s=_rounded(layer.remaining_s(now)),
            unseen=painter.why_unseen(layer),
            hints=hints,
        )


class PageStatus(ContentStatus):
    name: str
    duration_s: float
    remaining_s: float | None
    """Of its lifetime."""
    showing: bool
    """Whether it is its turn."""
    held: bool
    stale: bool

    @classmethod
    def all_of(cls, layer: Layer | None, painter: Painter, now: Now) -> list["PageStatus"]:
        if not (layer and isinstance(playlist := layer.content, Playlist)):
            return []
        showing, unseen = layer.page_name(now), painter.why_unseen(layer)
        held = f"The page {showing} is held. `tlcmatrix pages --resume` goes on."
        left_s = {name: max(0, end.at_s - now.monotonic_s) for name, end in layer.page_ends.items()}
        return [
            cls(
                name=turn.name,
                summary=turn.content.spec.summary(),
                duration_s=round(duration_s, 2),
                remaining_s=_rounded(left_s.get(turn.name)),
                showing=turn.name == showing,
                held=turn.name == playlist.spec.hold,
                stale=turn.is_stale,
                unseen=unseen or (None if playlist.spec.hold in (None, turn.name) else held),
                hints=hints_of(turn.content),
            )
            for turn, duration_s in zip(playlist.turns, playlist.durations_s, strict=True)
        ]


class NoticeStatus(ContentStatus):
    id: int
    showing: bool
    """Whether it is its turn."""
    remaining_s: float | None
    """Of its time on the panel. None if it holds until dismissed."""

    @classmethod
    def of(cls, notice: Notice, queue: list[Notice], painter: Painter, now: Now) -> "NoticeStatus":
        showing = notice is queue[0]
        counted_from = now if showing else now._replace(monotonic_s=notice.layer.start_s)
        unseen = painter.why_unseen(notice.layer)
        if not showing and (notice.spec.wake or not painter.why_dark()):
            unseen = f"It waits for notice {queue[0].id} to end, or for `tlcmatrix dismiss`."
        return cls(
            id=notice.id,
            summary=notice.layer.content.spec.summary(),
            showing=showing,
            remaining_s=_rounded(notice.layer.remaining_s(counted_from)),
            unseen=unseen,
            hints=hints_of(notice.layer.content),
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


class Status(Model):
    version: str
    uptime_s: float
    panel: PanelStatus
    canvas: Size
    """The size that content is drawn at, and that raw frames have: the wall's, else the panel's."""
    showing: str
    """A few words on what is on the panel."""
    dark: str | None
    """Why the panel is dark, and what to do about it."""
    layers: list[LayerStatus]
    """From the bottom up."""
    pages: list[PageStatus]
    page: str | None
    """The page whose turn it is."""
    transition: str
    """Between the pages."""
    presets: list[str]
    preset: str | None
    """The preset that was shown last, until other content replaces the layer `main`."""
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
