"""The actions by name, as MQTT's `set/NAME` and the buttons call them.

A payload is the body of the matching HTTP route, and options follow the name as in a URL.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO
from typing import Any, BinaryIO, TypeVar
from urllib.parse import parse_qsl

from ...config.errors import NotFound, UserError
from ...daemon.display import Display
from ...frames.asked.level import BrightnessRequest
from ...frames.asked.notice_spec import NoticeSpec
from ...frames.asked.schedule import Schedule
from ...frames.kinds.text import TextSpec
from ..parsing import (
    AnyModel,
    NoOptions,
    decoded,
    model_values,
    text_values,
    validated,
    within_memory,
)
from ..spool import taken
from . import (
    backup,
    brightness,
    icons,
    layers,
    message,
    notices,
    pages,
    presets,
    timers,
    undo,
    values,
)

OnLayer = TypeVar("OnLayer", layers.TextRequest, layers.FrameRequest, layers.LayerRequest)


@dataclass(frozen=True)
class Call:
    """One use of an action."""

    display: Display
    name: str  # what follows the slash, as in page/NAME
    options: dict[str, str]
    body: bytes | BinaryIO
    source: str
    wall_unix_s: float | None  # when it arrived, if it was sent to every Pi of a wall

    @cached_property
    def payload(self) -> bytes:
        return self.body if isinstance(self.body, bytes) else taken(self.body)

    @property
    def is_empty(self) -> bool:
        return not self.payload and not self.options

    def read(self, model: type[AnyModel]) -> AnyModel:
        """Read the options and the payload together. A model with a text takes a plain one."""
        return validated(model, self.options | model_values(model, decoded(self.payload)))

    def word(self) -> str:
        """Read a payload that is one name."""
        validated(NoOptions, self.options)
        return decoded(self.payload).strip()

    def check_is_press(self) -> None:
        """Refuse any option, for an action that takes none.

        A button sends a word of its own, such as PRESS, but an option would be a mistake.
        """
        sent: dict[str, Any] = self.options | text_values(decoded(self.payload))
        sent.pop("text", None)
        validated(NoOptions, sent)

    def in_step(self, request: OnLayer) -> OnLayer:
        """On a wall, give a request a `start_at` that every Pi works out alike.

        What goes round for ever can count from 1970. Rounding the time of arrival would not do: two
        Pis can fall on either side of any boundary. What ends has only its arrival to count from.
        """
        if self.wall_unix_s is None or request.start_at is not None:
            return request
        content = request.content if isinstance(request, layers.LayerRequest) else request
        ends = getattr(content, "repeat", None) is not None
        return request.model_copy(update={"start_at": self.wall_unix_s if ends else 0.0})


Action = Callable[[Call], object]


def _text(call: Call) -> None:
    layers.show_text(call.display, call.in_step(call.read(layers.TextRequest)), call.source)


def _frame(call: Call) -> None:
    request = call.in_step(validated(layers.FrameRequest, call.options))
    file = BytesIO(call.body) if isinstance(call.body, bytes) else call.body
    layers.show_frame(call.display, file, request, call.source)


def _dismiss(call: Call) -> None:
    word = call.word().lower()
    if word not in ("", "current", "all", "press"):
        raise UserError("The payload must be all, or current or empty for the notice that shows.")
    notices.dismiss(call.display, every=word == "all")


def _layer(call: Call) -> None:
    if call.is_empty:
        layers.remove_layer(call.display, call.name)
    else:
        request = call.in_step(call.read(layers.LayerRequest))
        layers.put_layer(call.display, call.name, request, call.source)


def _page(call: Call) -> None:
    if call.is_empty:
        pages.remove_page(call.display, call.name)
    else:
        request = call.read(pages.PageRequest)
        pages.put_page(call.display, call.name, request, call.source, call.wall_unix_s is not None)


def _icon(call: Call) -> None:
    validated(NoOptions, call.options)
    if call.payload:
        icons.put_icon(call.display, call.name, call.payload)
    else:
        icons.remove_icon(call.display, call.name)


def _value(call: Call) -> None:
    if call.is_empty:
        values.remove_value(call.display, call.name)
    else:
        values.put_value(call.display, call.name, call.read(values.ValueRequest))


def _timer(call: Call) -> None:
    timers.control_timer(call.display, call.name, call.read(timers.TimerRequest))


def _undo(call: Call) -> None:
    sent = call.options | text_values(decoded(call.payload))
    word = str(sent.pop("text", ""))
    undo.undo(call.display, validated(undo.UndoRequest, {"id": word} if word.isdigit() else sent))


def _taking(model: type[AnyModel], act: Callable[[Display, AnyModel], object]) -> Action:
    return lambda call: act(call.display, call.read(model))


def _by_name(act: Callable[[Display, str], object]) -> Action:
    return lambda call: act(call.display, call.word())


def _on_press(act: Callable[[Display], object]) -> Action:
    def press(call: Call) -> None:
        call.check_is_press()
        act(call.display)

    return press


ACTIONS: dict[str, Action] = {
    "text": _text,
    "message": lambda call: message.show_message(call.display, call.read(TextSpec), call.source),
    "frame": _frame,
    "notice": lambda call: notices.notify(call.display, call.read(NoticeSpec), call.source),
    "dismiss": _dismiss,
    "layer/NAME": _layer,
    "page/NAME": _page,
    "pages": _taking(pages.RotationRequest, pages.arrange),
    "show-page": _by_name(pages.show_page),
    "next-page": _on_press(pages.next_page),
    "previous-page": _on_press(lambda display: pages.next_page(display, -1)),
    "value/NAME": _value,
    "timer/NAME": _timer,
    "icon/NAME": _icon,
    "save-preset": _by_name(presets.save_preset),
    "show-preset": _by_name(presets.show_preset),
    "remove-preset": _by_name(presets.remove_preset),
    "backup": lambda call: backup.restore_backup(call.display, call.payload),
    "undo": _undo,
    "clear": _on_press(layers.clear),
    "brightness": _taking(BrightnessRequest, brightness.set_brightness),
    "light": _taking(brightness.LightRequest, brightness.set_light),
    "toggle": _on_press(brightness.toggle),
    "step-brightness": _on_press(brightness.step_brightness),
    "schedule": _taking(Schedule, brightness.set_schedule),
    "reload": _on_press(lambda display: display.reloads.ask()),
}
_TAKING_A_FILE = [ACTIONS[name] for name in ("frame", "icon/NAME", "backup")]


def find_action(command: str) -> Action:
    """Return the action for a command such as `page/rain?color=red`."""
    path = command.partition("?")[0]
    kind, slash, name = path.partition("/")
    action = ACTIONS.get(f"{kind}/NAME" if slash else kind)
    if action is None or "/" in name:
        raise NotFound(
            f"There is no command {path[:40]!r}. The commands are: {', '.join(ACTIONS)}."
        )
    return action


def perform(
    display: Display,
    command: str,
    body: bytes | BinaryIO,
    source: str,
    wall_unix_s: float | None = None,
) -> None:
    """Carry out a command. It may decode, so it is slow. A `UserError` has changed nothing."""
    path, _, query = command.partition("?")
    options = dict(parse_qsl(query, keep_blank_values=True))
    name = path.partition("/")[2]
    action = find_action(command)
    call = Call(display, name, options, body, source, wall_unix_s)
    if action in _TAKING_A_FILE:
        action(call)
    else:
        within_memory(call.payload, lambda: action(call))
