"""The whole status."""

from collections.abc import Sequence
from functools import cache

from ...config.model import Model
from ...config.settings import Settings
from ...config.tables.board import HUES
from ...frames.asked.placement import MAIN
from ...frames.kinds.playlist import PlaylistSpec
from ..panel.panel import Panel
from ..state.history import Change
from .brightness import Brightness
from .content import LayerStatus, NoticeStatus, PageStatus
from .live import TimerStatus, ValueStatus
from .loop import LoopStatus
from .view import View

_EMPTY = "There is nothing to show. Try `tlcmatrix text Hello`."
_ALL_PARKED = "All that there is to show is parked. `tlcmatrix status` says why."


@cache
def own_version() -> str:
    # First light does not need this slow import.
    from importlib.metadata import version

    return version("tlcmatrix")


class PanelStatus(Model):
    width: int
    height: int
    """After `rotate`."""
    color: str
    """`mono`, or the colours of a pixel, such as `rg`."""
    hue: str | None
    """How a mono panel's LEDs look, such as `#ffa800`, if the settings name their colour."""
    digits: int | None
    """How many seven-segment digits it is, each a cell of 4 x 5 pixels."""
    scan: int
    chip: str
    chips: int
    bits: int
    backend: str

    @classmethod
    def of(cls, settings: Settings, panel: Panel) -> "PanelStatus":
        width, height = settings.panel_size
        hue = HUES.get(settings.panel.color)
        return cls(
            width=width,
            height=height,
            color="mono" if hue else settings.panel.color,
            hue=f"#{bytes(hue).hex()}" if hue and settings.panel.color != "mono" else None,
            digits=settings.digits.count if settings.digits else None,
            scan=panel.wiring.scan,
            chip=settings.chain.chip,
            chips=panel.wiring.chips,
            bits=panel.wiring.planes,
            backend=panel.wiring.backend,
        )


class Size(Model):
    width: int
    height: int


class Undoable(Model):
    id: int
    brings_back: str
    """Such as `the page rain, the page bus`."""

    @classmethod
    def of(cls, change: Change) -> "Undoable":
        return cls(id=change.id, brings_back=change.lost)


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
    values: list[ValueStatus]
    timers: list[TimerStatus]
    """Those that have a name."""
    stream: str | None
    """The source of the stream that covers the layers."""
    brightness: Brightness
    current_ma: float
    """The average current through all the LEDs together."""
    loop: LoopStatus
    problems: list[str]
    """What needs attention, each with its fix."""
    undo: Undoable | None
    """The latest change that can be undone."""

    @classmethod
    def of(
        cls, view: View, uptime_s: float, problems: list[str], undoable: Sequence[Change]
    ) -> "Status":
        asked = view.sign.asked
        canvas = view.sign.canvas
        panel = view.painted.panel
        scene = view.scene
        main = asked.layers[MAIN].spec if MAIN in asked.layers else None
        summaries = [layer.asked.spec.summary() for layer in reversed(scene.visible())]
        return cls(
            version=own_version(),
            uptime_s=round(uptime_s, 1),
            panel=PanelStatus.of(canvas.settings, panel),
            canvas=Size(width=canvas.width, height=canvas.height),
            showing=", ".join(summaries) or "nothing",
            dark=view.painted.why_dark() or _why_empty(view),
            layers=LayerStatus.all_of(view),
            pages=PageStatus.all_of(view),
            page=scene.page_name(view.now),
            transition=main.transition if isinstance(main, PlaylistSpec) else "none",
            presets=sorted(asked.presets),
            preset=asked.preset,
            notices=[NoticeStatus.of(notice, view) for notice in asked.notices],
            values=ValueStatus.all_of(asked, view.now),
            timers=TimerStatus.all_of(asked, view.now),
            stream=scene.stream.asked.source if scene.stream else None,
            brightness=Brightness.of(view.painted),
            current_ma=round(panel.draw_ma, 2),
            loop=LoopStatus.of(panel.supervisor),
            problems=[*problems, *panel.supervisor.report.faults],
            undo=Undoable.of(undoable[0]) if undoable else None,
        )


def _why_empty(view: View) -> str | None:
    if visible := view.scene.visible():
        is_black = not view.painted.panel.picture.any()
        reasons = (view.why_black(layer) for layer in reversed(visible) if is_black)
        return next(filter(None, reasons), None)
    layers = view.sign.asked.layers.values()
    return next(filter(None, map(view.why_none_due, layers)), _ALL_PARKED if layers else _EMPTY)
