"""A client for a tlcmatrix daemon. `Client` and `UserError` are the package's public names.

from tlcmatrix.cli.client import Client

panel = Client("http://sign.local:5928")
panel.text("Hello", color="orange")
"""

import base64
import io
import json
import os
import time
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self
from urllib.parse import quote

from ..config.errors import UserError
from .connection import Connection

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from PIL.Image import Image

    Picture = Image | NDArray[Any] | bytes | io.IOBase | str | Path

__all__ = ["Client", "UserError"]

Reply = dict[str, Any]
Text = str | list[dict[str, Any]]  # a list is of spans

# luma's lowest contrast is dim and not dark, and programs count on that.
_LOWEST_CONTRAST_PERCENT = 20
_RELOAD_POLL_S, _RELOAD_TRIES = 0.2, 10
BYTES_PER_PIXEL = {"rgb24": 3, "gray8": 1}
_PNG_MODES = ("1", "L", "LA", "P", "RGB", "RGBA", "I;16", "I;16B")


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
        return self._reply("PUT", "/v1/frame", _image_file(image), **_plain(options))

    def text(self, text: Text, **options: Any) -> Reply:
        return self._reply("PUT", "/v1/text", {"text": text, **options})

    def notify(self, text: Text | None = None, **options: Any) -> Reply:
        """A text, or with `content=` any other kind."""
        return self._reply("POST", "/v1/notices", _with_text(text, options))

    def dismiss(self, notice_id: int | None = None, *, every: bool = False) -> None:
        """With no id, the notice that shows."""
        which = "" if every else "/current" if notice_id is None else f"/{notice_id:d}"
        self._daemon.request("DELETE", f"/v1/notices{which}")

    def set_layer(self, name: str, content: dict[str, Any], **options: Any) -> Reply:
        """Show content of any kind, such as `{"kind": "clock"}`."""
        return self._reply("PUT", _path("layer", name), {"content": content, **options})

    def layer(self, name: str = "main") -> Reply:
        """Its content and options, which `set_layer(name, **reply)` takes back."""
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
        return list(self._daemon.json(method, "/v1/pages", _plain(change or None)))

    def show_page(self, name: str) -> Reply:
        return self._reply("POST", _path("page", name) + "/show")

    def next_page(self) -> None:
        self._daemon.request("POST", "/v1/next-page")

    def previous_page(self) -> None:
        self._daemon.request("POST", "/v1/previous-page")

    def remove_page(self, name: str) -> None:
        self._daemon.request("DELETE", _path("page", name))

    def icons(self) -> list[Reply]:
        return list(self._daemon.json("GET", "/v1/icons"))

    def icon(self, name: str) -> bytes:
        """Its image file."""
        return self._daemon.request("GET", _path("icon", name))

    def set_icon(self, name: str, image: "Picture") -> Reply:
        """Store what `display` takes, as an icon."""
        return self._reply("PUT", _path("icon", name), _image_file(image))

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
        """One file with all that the sign keeps."""
        return self._daemon.request("GET", "/v1/backup")

    def restore(self, backup: bytes) -> Reply:
        return self._reply("PUT", "/v1/backup", backup)

    def clear(self, layer: str | None = None) -> None:
        """Remove one layer, or everything."""
        self._daemon.request("DELETE", "/v1/frame" if layer is None else _path("layer", layer))

    def stream(self, frames: Iterable[bytes], format: str = "rgb24") -> None:
        """Play raw frames of `size` as they come. The layers show again when they end."""
        from .websocket import send_frames

        send_frames(self._daemon, _whole_frames(frames, format, *self.size), format)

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
        moved = " If the port or the token has changed, `sudo systemctl reload tlcmatrix` finds it."
        try:
            reply, failures = self._reply("POST", "/v1/reload"), 0
        except UserError as error:
            raise UserError(f"{error}{moved}") from None
        while reply["pending"]:
            time.sleep(_RELOAD_POLL_S)
            try:
                reply = self._reply("GET", "/v1/reload")
            except UserError as error:
                # The old server closes its connections as it ends.
                if (failures := failures + 1) > _RELOAD_TRIES:
                    raise UserError(
                        f"The reload began, and may have changed the port or the token. {error}"
                    ) from None
        if reply["fault"]:
            raise UserError(f"The old settings stay. {reply['fault']}")

    def fonts(self) -> list[str]:
        return list(self._daemon.json("GET", "/v1/fonts"))

    def picture(self, *, as_lit: bool = False) -> "Image":
        """What the panel shows: before gamma and brightness, or as its LEDs look."""
        from PIL import Image

        png = self._daemon.request("GET", "/v1/light" if as_lit else "/v1/frame")
        return Image.open(io.BytesIO(png)).convert("RGB")

    def _reply(self, method: str, path: str, body: object = None, /, **options: Any) -> Reply:
        body = body if isinstance(body, bytes) else _plain(body)
        return dict(self._daemon.json(method, path, body, **options))


def read_file(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise UserError(f"Cannot read {path}: {error.strerror}. Check the path.") from None


def _image_file(image: object) -> bytes:
    if isinstance(image, str | os.PathLike):
        return read_file(Path(image))
    if isinstance(image, io.IOBase):
        image = image.read()
    return bytes(image) if isinstance(image, bytes | bytearray) else _encoded(image)


def _path(kind: str, name: str) -> str:
    if not name or "/" in name:
        one = "an" if kind == "icon" else "a"
        raise UserError(
            f"{name!r} is not {one} {kind}'s name. Use letters and digits, such as sun."
        )
    return f"/v1/{kind}s/{quote(name, safe='', errors='replace')}"


def _with_text(text: Text | None, options: dict[str, Any]) -> dict[str, Any]:
    return options if text is None else {"text": text, **options}


def _whole_frames(frames: Iterable[bytes], format: str, width: int, height: int) -> Iterator[bytes]:
    """The daemon checks too, but its refusal of a last frame can lose the race with our close."""
    if format.lower() not in BYTES_PER_PIXEL:
        raise UserError(f"{format!r} is not a format. Use {' or '.join(BYTES_PER_PIXEL)}.")
    size = width * height * BYTES_PER_PIXEL[format.lower()]
    for frame in frames:
        if not isinstance(frame, bytes | bytearray | memoryview) or len(bytes(frame)) != size:
            raise UserError(
                f"A {width} x {height} frame in {format} must be {size} bytes. Draw at that size, "
                "and give each image's or array's tobytes()."
            )
        yield frame


def _plain(value: object) -> Any:
    """The same in JSON's types: a program's numbers are often numpy's, and a file is base64."""

    def converted(other: Any) -> Any:
        if isinstance(other, bytes | bytearray | os.PathLike):
            return base64.b64encode(_image_file(other)).decode()
        if not hasattr(other, "tolist"):
            raise UserError(
                f"A {type(other).__name__} cannot be sent. Use text, numbers, lists and dicts."
            )
        return other.tolist()

    return json.loads(json.dumps(value, default=converted))


def _from_array(values: object) -> "Image":
    import numpy as np
    from PIL import Image

    if not hasattr(values, "__array__"):
        raise UserError(
            f"A {type(values).__name__} is no picture. Use a Pillow image, a numpy array, or a "
            "file's path or bytes."
        )
    array = np.asarray(values)
    if array.shape[2:] == (1,):
        array = array[..., 0]
    has_shape = array.ndim >= 2 and array.size and array.shape[2:] in ((), (3,), (4,))
    if not (has_shape and array.dtype.kind in "biu" and 0 <= array.min() <= array.max() <= 255):
        raise UserError(
            f"An array of {array.dtype} with the shape {array.shape} is no picture. Use whole "
            "numbers from 0 to 255, by [y, x] or [y, x, channel]."
        )
    return Image.fromarray(array.astype(np.uint8) * np.uint8(255 if array.dtype == bool else 1))


def _encoded(picture: object) -> bytes:
    from PIL import Image, ImageOps

    image = picture if isinstance(picture, Image.Image) else _from_array(picture)
    file = io.BytesIO()
    try:
        # Only an image straight from a file has a format. Any other may have been turned already.
        if image.format:
            image = ImageOps.exif_transpose(image)
        if image.mode not in _PNG_MODES:
            image = image.convert("RGBA" if image.has_transparency_data else "RGB")
        image.save(file, "PNG", compress_level=1)
    except (OSError, ValueError, SystemError) as error:
        raise UserError(
            f"Pillow cannot read this {image.width} x {image.height} image: {error}. Check that "
            "it is whole, and not closed."
        ) from None
    return file.getvalue()
