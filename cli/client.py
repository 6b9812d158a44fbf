"""A client for a tlcmatrix daemon. `Client` and `UserError` are the package's public names.

from tlcmatrix.cli.client import Client

panel = Client("http://sign.local:5928")
panel.text("Hello", color="orange")
"""

import io
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self
from urllib.parse import quote

from ..config.errors import UserError
from .bodies import image_file, plain, whole_frames
from .connection import Connection
from .reloading import reload_daemon

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from PIL.Image import Image

    Picture = Image | NDArray[Any] | bytes | io.IOBase | str | Path

__all__ = ["Client", "UserError"]

Reply = dict[str, Any]
Text = str | list[dict[str, Any]]  # a list is of spans

# luma's lowest contrast is dim and not dark, and programs count on that.
_LOWEST_CONTRAST_PERCENT = 20


class Client:
    """Options are the HTTP API's fields, and replies are its JSON. A failure raises UserError.

    With no `url`, it takes $TLCMATRIX_URL, else the local daemon's address from its settings.
    `mode` is the Pillow mode that luma draws in. One thread at a time may use a client.
    """

    def __init__(
        self,
        url: str | None = None,
        token: str | None = None,
        *,
        config: str | Path | None = None,
        mode: Literal["1", "L", "RGB", "RGBA"] = "RGB",
    ) -> None:
        self._daemon = Connection(url, token, None if config is None else Path(config))
        self.mode = mode

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connection. The panel keeps its picture."""
        self._daemon.close()

    @cached_property
    def size(self) -> tuple[int, int]:
        """The width and height to draw at."""
        canvas = self.status()["canvas"]
        return canvas["width"], canvas["height"]

    @property
    def width(self) -> int:
        return self.size[0]

    @property
    def height(self) -> int:
        return self.size[1]

    @property
    def bounding_box(self) -> tuple[int, int, int, int]:
        """Left, top, right and bottom, as Pillow's drawing calls take them."""
        return 0, 0, self.width - 1, self.height - 1

    def display(self, image: "Picture", **options: Any) -> Reply:
        """Show a Pillow image, an array of bytes by [y, x] or [y, x, channel], or an image file."""
        return self._reply("PUT", "/v1/frame", image_file(image), **plain(options))

    def text(self, text: Text, **options: Any) -> Reply:
        return self._reply("PUT", "/v1/text", {"text": text, **options})

    def notify(self, text: Text | None = None, **options: Any) -> Reply:
        """A text, or with `content=` any other kind."""
        return self._reply("POST", "/v1/notices", _with_text(text, options))

    def dismiss(self, notice_id: int | None = None, *, every: bool = False) -> None:
        """End a notice: with no id the one that shows, and with `every` all."""
        which = "" if every else "/current" if notice_id is None else f"/{notice_id:d}"
        self._daemon.request("DELETE", f"/v1/notices{which}")

    def set_layer(self, name: str, content: dict[str, Any], **options: Any) -> Reply:
        """Show content of any kind, such as `{"kind": "clock"}`."""
        return self._reply("PUT", _path("layer", name), {"content": content, **options})

    def layer(self, name: str = "main") -> Reply:
        """Return a layer's content and options, which `set_layer(name, **reply)` takes back."""
        return self._reply("GET", _path("layer", name))

    def set_page(self, name: str, text: Text | None = None, **options: Any) -> Reply:
        """Add or replace one page of the rotation: a text, or with `content=` any other kind."""
        return self._reply("PUT", _path("page", name), _with_text(text, options))

    def page(self, name: str) -> Reply:
        """What `set_page(name, **reply)` takes back."""
        return self._reply("GET", _path("page", name))

    def pages(self, **change: Any) -> list[Reply]:
        """Set `order`, `transition`, `duration` or `hold`. With none, only read."""
        method = "PUT" if change else "GET"
        return list(self._daemon.json(method, "/v1/pages", plain(change or None)))

    def show_page(self, name: str) -> Reply:
        return self._reply("POST", _path("page", name) + "/show")

    def next_page(self) -> None:
        self._daemon.request("POST", "/v1/next-page")

    def previous_page(self) -> None:
        self._daemon.request("POST", "/v1/previous-page")

    def remove_page(self, name: str) -> None:
        self._daemon.request("DELETE", _path("page", name))

    def set_value(self, name: str, value: float | str | None = None, **options: Any) -> Reply:
        """Set a named value, or with `add=` add to it. It may have a `lifetime`."""
        return self._reply("PUT", _path("value", name), {"value": value, **options})

    def value(self, name: str) -> Reply:
        return self._reply("GET", _path("value", name))

    def values(self) -> list[Reply]:
        return list(self._daemon.json("GET", "/v1/values"))

    def remove_value(self, name: str) -> None:
        self._daemon.request("DELETE", _path("value", name))

    def timer(self, name: str, action: str) -> Reply:
        """Control the timer of this name. `action` is pause, start, toggle or reset."""
        return self._reply("POST", _path("timer", name), {"action": action})

    def icons(self) -> list[Reply]:
        return list(self._daemon.json("GET", "/v1/icons"))

    def icon(self, name: str) -> bytes:
        """Return an icon's image file."""
        return self._daemon.request("GET", _path("icon", name))

    def set_icon(self, name: str, image: "Picture") -> Reply:
        """Store what `display` takes, as an icon."""
        return self._reply("PUT", _path("icon", name), image_file(image))

    def remove_icon(self, name: str) -> None:
        self._daemon.request("DELETE", _path("icon", name))

    def presets(self) -> list[Reply]:
        return list(self._daemon.json("GET", "/v1/presets"))

    def save_preset(self, name: str) -> Reply:
        return self._reply("PUT", _path("preset", name))

    def show_preset(self, name: str) -> list[Reply]:
        return list(self._daemon.json("POST", _path("preset", name) + "/show"))

    def remove_preset(self, name: str) -> None:
        self._daemon.request("DELETE", _path("preset", name))

    def backup(self) -> bytes:
        """Return one file with all that the sign keeps."""
        return self._daemon.request("GET", "/v1/backup")

    def restore(self, backup: bytes) -> Reply:
        return self._reply("PUT", "/v1/backup", backup)

    def undo(self, change_id: int | None = None) -> Reply:
        """Take back the latest change that removed or replaced something, or one of `undoable`."""
        return self._reply("POST", "/v1/undo", {"id": change_id})

    def undoable(self) -> list[Reply]:
        """List the changes that can be taken back, the latest first."""
        return list(self._daemon.json("GET", "/v1/undo"))

    def clear(self, layer: str | None = None) -> None:
        """Remove one layer, or everything."""
        self._daemon.request("DELETE", "/v1/frame" if layer is None else _path("layer", layer))

    def stream(self, frames: Iterable[bytes], format: str = "rgb24") -> None:
        """Play raw frames of `size` as they come. The layers show again when they end."""
        from .websocket import send_frames

        send_frames(self._daemon, whole_frames(frames, format, *self.size), format)

    def brightness(self, **change: Any) -> Reply:
        """Set `percent`, `milliamps` or `on`, perhaps with a `fade`. With none, only read."""
        return self._reply("PUT" if change else "GET", "/v1/brightness", change or None)

    def contrast(self, level: int) -> None:
        """The brightness as luma gives it, from 0 to 255. A panel that is off stays off."""
        if not 0 <= level <= 255:
            raise UserError(f"A contrast of {level} is out of range. Use 0 to 255.")
        percent = _LOWEST_CONTRAST_PERCENT + (100 - _LOWEST_CONTRAST_PERCENT) * (level / 255)
        self.brightness(percent=percent, on=self.brightness()["on"])

    def show(self) -> None:
        """Switch the panel on, as luma does. It is `display` that takes a picture."""
        self.brightness(on=True)

    def hide(self) -> None:
        """Switch the panel off, as luma does."""
        self.brightness(on=False)

    def cleanup(self) -> None:
        """Clear the panel and close the connection, as luma does."""
        self.clear()
        self.close()

    def schedule(self, **change: Any) -> Reply:
        """Set `periods`, perhaps with `zone`, `latitude` and `longitude`. With none, only read."""
        return self._reply("PUT" if change else "GET", "/v1/schedule", change or None)

    def status(self) -> Reply:
        return self._reply("GET", "/v1/status")

    def reload(self) -> None:
        """Make the daemon read its settings again, and wait for it. Wrong settings raise."""
        reload_daemon(self._daemon)

    def fonts(self) -> list[str]:
        return list(self._daemon.json("GET", "/v1/fonts"))

    def picture(self, *, as_lit: bool = False) -> "Image":
        """What the panel shows: before gamma and brightness, or as its LEDs look."""
        from PIL import Image

        png = self._daemon.request("GET", "/v1/light" if as_lit else "/v1/frame")
        return Image.open(io.BytesIO(png)).convert("RGB")

    def _reply(self, method: str, path: str, body: object = None, /, **options: Any) -> Reply:
        body = body if isinstance(body, bytes) else plain(body)
        return dict(self._daemon.json(method, path, body, **options))


def _path(kind: str, name: str) -> str:
    if not name or "/" in name:
        one = "an" if kind == "icon" else "a"
        raise UserError(
            f"{name!r} is not {one} {kind}'s name. Use letters and digits, such as sun."
        )
    return f"/v1/{kind}s/{quote(name, safe='', errors='replace')}"


def _with_text(text: Text | None, options: dict[str, Any]) -> dict[str, Any]:
    return options if text is None else {"text": text, **options}
