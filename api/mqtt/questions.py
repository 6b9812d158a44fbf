"""What each topic under `get/` answers: the body of the matching GET route."""

from pydantic import TypeAdapter

from ...config.errors import NotFound
from ...daemon.display import Display
from ...frames.core.blob import json_pieces
from ..actions import icons, pages
from ..requests import LayerRequest


def answer(path: str, display: Display) -> bytes:
    match path.split("/"):
        case ["backup"]:
            return b"".join(json_pieces(display.snapshot()))
        case ["layer", name]:
            return b"".join(json_pieces(LayerRequest.of(display.scene.layer(name))))
        case ["page", name]:
            return b"".join(json_pieces(pages.read_page(display, name)))
        case ["icons"]:
            return TypeAdapter(list[icons.IconStatus]).dump_json(icons.list_icons(display))
    raise NotFound(
        f"There is no {path[:40]!r} to get. Ask for backup, layer/NAME, page/NAME or icons."
    )
