"""What the web page needs to know beside the status."""

from datetime import UTC, datetime
from typing import Any

from ...config.errors import cause_and_advice
from ...daemon.display import Display
from ...daemon.status.status import Status
from ...frames.asked.asked import Asked, PresetLayer
from ...frames.times.zone import is_clock_set, time_zone
from ..actions.etags import etag_of
from ..actions.undo import list_undoable


def extras_of(display: Display, status: Status) -> dict[str, Any]:
    asked = display.asked
    unix_s = display.clock().unix_s
    time = asked.schedule.place.wall_time(unix_s)
    return {
        "dark": cause_and_advice(status.dark or "")[0],
        "preset": asked.preset if _is_as_saved(asked) else None,
        "schedule_tag": etag_of(asked.schedule),
        "time": f"{time:%a %H:%M}" if is_clock_set(unix_s) else None,
        "zone": asked.schedule.zone or _system_zone(unix_s),
        "icons": sorted(asked.icons),
        "undoable": [change.model_dump() for change in list_undoable(display)],
    }


def _is_as_saved(asked: Asked) -> bool:
    """Whether the layers are still those of the preset that was shown last."""
    saved = asked.presets.get(asked.preset or "")
    return saved == tuple(map(PresetLayer.of, asked.layers.values()))


def _system_zone(unix_s: float) -> str | None:
    return datetime.fromtimestamp(unix_s, UTC).astimezone(time_zone(None)).tzname()
