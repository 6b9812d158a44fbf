"""What each topic under `get/` answers: the body of the matching GET route."""

from collections.abc import Sequence

from ...config.errors import NotFound
from ...config.model import Model
from ...daemon.display import Display
from ...frames.core.blob import json_pieces
from ..actions import icons, layers, pages, undo, values


def answer(path: str, display: Display) -> bytes:
    match path.split("/"):
        case ["backup"]:
            return _json(display.snapshot())
        case ["layer", name]:
            return _json(layers.read_layer(display, name))
        case ["page", name]:
            return _json(pages.read_page(display, name))
        case ["value", name]:
            return _json(values.read_value(display, name))
        case ["icons"]:
            return _json_list(icons.list_icons(display))
        case ["undo"]:
            return _json_list(undo.list_undoable(display))
    raise NotFound(
        f"There is no {path[:40]!r} to get. Ask for backup, layer/NAME, page/NAME, value/NAME, "
        "icons or undo."
    )


def _json(model: Model) -> bytes:
    return b"".join(json_pieces(model))


def _json_list(models: Sequence[Model]) -> bytes:
    return b"[%s]" % b",".join(map(_json, models))
