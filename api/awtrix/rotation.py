"""The rotation that AWTRIX's apps are pages of, and its settings."""

from typing import Any

from ...daemon.display import Display
from ...frames.asked.asked import AskedPage
from ...frames.asked.placement import MAIN
from ...frames.kinds.awtrix.sent import Sent
from ...frames.kinds.playlist import PlaylistSpec
from ..actions.pages import PageRequest, RotationRequest, arrange, put_page
from ..parsing import validated
from .sender import SOURCE

LONGEST_S = 86_400
# In the order of their numbers, each with the nearest of ours.
TRANSITIONS = {
    "Random": "slide",
    "Slide": "slide",
    "Dim": "fade",
    "Zoom": "fade",
    "Rotate": "slide",
    "Pixelate": "fade",
    "Curtain": "slide",
    "Ripple": "fade",
    "Blink": "none",
    "Reload": "slide",
    "Fade": "fade",
}
_USUAL_S = 7


def rotation(display: Display) -> PlaylistSpec | None:
    return spec if isinstance(spec := display.asked.spec_of(MAIN), PlaylistSpec) else None


def pages_of(display: Display) -> tuple[AskedPage, ...]:
    main = display.asked.usual_layers.get(MAIN)
    return main.pages if main else ()


def page_names(display: Display) -> list[str]:
    """Return the apps of the loop. A clock that only fills an empty panel is none of them."""
    return [page.name for page in display.status().pages if not page.waiting]


def usual_s(display: Display) -> float:
    pages = rotation(display)
    return (
        pages.duration
        if pages and pages.duration
        else float(display.asked.memos.get("ATIME", _USUAL_S))
    )


def put(display: Display, name: str, values: dict[str, Any]) -> None:
    is_first = not pages_of(display)
    put_page(display, name, validated(PageRequest, values), SOURCE)
    if is_first:
        set_rotation(display, Sent({"ATIME": _USUAL_S, "TEFF": 1, **display.asked.memos}))


def set_rotation(display: Display, sent: Sent) -> None:
    changes: dict[str, object] = {}
    if "ATIME" in sent:
        changes["duration"] = sent.number("ATIME", _USUAL_S, 1, LONGEST_S)
    if "ATRANS" in sent:
        changes["hold"] = not sent.flag("ATRANS")
    if "TEFF" in sent:
        number = int(sent.number("TEFF", 1, 0, len(TRANSITIONS) - 1))
        changes["transition"] = [*TRANSITIONS.values()][number]
    if changes and pages_of(display):
        arrange(display, validated(RotationRequest, changes))
