"""What each command topic does. The payloads are the HTTP API's bodies."""

from collections.abc import Callable
from io import BytesIO
from typing import Any, NamedTuple, TypeVar
from urllib.parse import parse_qsl

from ...config.errors import NotFound, TooLarge, UserError
from ...daemon.display import Display
from ...daemon.panel.dimmer import BrightnessRequest
from ...frames.scene.notices import NoticeSpec
from ...frames.scene.schedule import Schedule
from ..actions import icons, pages, presets
from ..actions.backup import restore_backup
from ..requests import (
    MAX_BODY_BYTES,
    MAX_JSON_BYTES,
    FrameRequest,
    LayerRequest,
    NoOptions,
    TextRequest,
    decoded,
    json_values,
    text_values,
    validated,
)
from .home_assistant import LightRequest

SOURCE = "mqtt"
_NAMES = (
    "text, frame, notice, dismiss, layer/NAME, page/NAME, pages, show-page, next-page, "
    "previous-page, icon/NAME, save-preset, show-preset, remove-preset, backup, clear, brightness, "
    "light, schedule, reload"
)
_BY_NAME: dict[str, Callable[[Display, str], object]] = {
    "show-page": pages.show_page,
    "save-preset": presets.save_preset,
    "show-preset": presets.show_preset,
    "remove-preset": presets.remove_preset,
}
_BUTTONS: dict[str, Callable[[Display], None]] = {
    "next-page": Display.next_page,
    "previous-page": lambda display: display.next_page(-1),
    "clear": Display.clear,
    "reload": lambda display: display.reloads.ask(),
}

Shown = TypeVar("Shown", TextRequest, FrameRequest, LayerRequest)


class Command(NamedTuple):
    topic: str
    path: str  # the topic after `set/` or `get/`: a name, and perhaps options as in a URL
    payload: bytes
    is_for_group: bool
    arrived_unix_s: float


def check_size(command: Command) -> None:
    is_frame = command.path.partition("?")[0] in ("frame", "backup")
    limit_bytes = MAX_BODY_BYTES if is_frame else MAX_JSON_BYTES
    if len(command.payload) > limit_bytes:
        fix = "Scale it down." if is_frame else "Send an image to set/frame."
        raise TooLarge(f"The payload is past this topic's limit of {limit_bytes >> 20} MiB. {fix}")


def apply(command: Command, display: Display) -> None:
    """It may decode, so it is slow. A UserError leaves the display as it was."""
    name, _, query = command.path.partition("?")
    options: dict[str, Any] = dict(parse_qsl(query, keep_blank_values=True))
    payload, is_for_wall = command.payload, bool(command.is_for_group and display.settings.canvas)

    def values(may_be_plain: bool = False) -> dict[str, Any]:
        return options | (text_values if may_be_plain else json_values)(decoded(payload))

    def named() -> str:
        validated(NoOptions, options)
        return decoded(payload).strip()

    def in_step(request: Shown) -> Shown:
        return _in_step(request, command.arrived_unix_s) if is_for_wall else request

    match name.split("/"):
        case ["text"]:
            in_step(validated(TextRequest, values(may_be_plain=True))).apply(display, SOURCE)
        case ["frame"]:
            in_step(validated(FrameRequest, options)).apply(BytesIO(payload), display, SOURCE)
        case ["notice"]:
            display.notify(validated(NoticeSpec, values(may_be_plain=True)), SOURCE)
        case ["dismiss"]:
            validated(NoOptions, options)
            display.dismiss(every=_means_all(payload))
        case ["layer", layer] if payload or options:
            in_step(validated(LayerRequest, values())).apply(layer, display, SOURCE)
        case ["layer", layer]:
            display.remove(layer)
        case ["page", page] if payload or options:
            request = validated(pages.PageRequest, values(may_be_plain=True))
            pages.put_page(display, page, request, SOURCE, is_for_wall)
        case ["page", page]:
            pages.remove_page(display, page)
        case ["pages"]:
            pages.arrange(display, validated(pages.RotationRequest, values()))
        case ["icon", icon] if payload:
            validated(NoOptions, options)
            icons.put_icon(display, icon, payload)
        case ["icon", icon]:
            icons.remove_icon(display, icon)
        case [action] if action in _BY_NAME:
            _BY_NAME[action](display, named())
        case ["backup"]:
            restore_backup(display, payload)
        case [action] if action in _BUTTONS:
            # Buttons send a word of their own, such as PRESS, but an option would be a mistake.
            sent = values(may_be_plain=True)
            validated(NoOptions, {key: sent[key] for key in sent if key != "text"})
            _BUTTONS[action](display)
        case ["brightness"]:
            display.set_brightness(validated(BrightnessRequest, values()))
        case ["light"]:
            validated(LightRequest, values()).apply(display)
        case ["schedule"]:
            display.set_schedule(validated(Schedule, values()))
        case _:
            raise NotFound(f"There is no command {name[:40]!r}. The commands are: {_NAMES}.")


def _means_all(payload: bytes) -> bool:
    word = decoded(payload).strip().lower()
    if word not in ("", "current", "all"):
        raise UserError("The payload must be all, or current or empty for the notice that shows.")
    return word == "all"


def _in_step(request: Shown, arrived_unix_s: float) -> Shown:
    """With a `start_at` that every Pi of a wall works out alike, if it has none.

    What goes round for ever can count from 1970. Rounding the time of arrival would not do: two
    Pis can fall on either side of any boundary. What ends has only its arrival to count from.
    """
    if request.start_at is not None:
        return request
    content = request.content if isinstance(request, LayerRequest) else request
    ends = getattr(content, "repeat", None) is not None
    return request.model_copy(update={"start_at": arrived_unix_s if ends else 0.0})
