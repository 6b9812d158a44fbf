"""The settings tables of the buttons and the light sensor."""

import json
from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from ..model import Model, Number
from .pins import Pin

_COMMANDS_BY_KEY = {
    "next_page": "next-page",
    "dismiss": "dismiss",
    "on_off": "toggle",
    "brightness": "step-brightness",
}


def _as_text(payload: object) -> object:
    """Turn a button's payload into text.

    A payload may be written as a table or a number, and is sent as JSON.
    """
    return payload if isinstance(payload, str) else json.dumps(payload, default=str)


_Command = Annotated[str, AfterValidator(lambda command: command.strip().removeprefix("set/"))]
_Payload = Annotated[str, BeforeValidator(_as_text)]


class Sender(Model):
    """A button that does what MQTT's `set/COMMAND` does."""

    pin: Pin
    command: _Command | None = None
    payload: _Payload = ""
    long_command: _Command | None = None
    long_payload: _Payload = ""

    @model_validator(mode="after")
    def _has_a_command(self) -> Self:
        if not (self.command or self.long_command):
            raise ValueError('has no command. Give it one, such as command = "next-page"')
        if self.long_payload and not self.long_command:
            raise ValueError("has a long_payload, but no long_command. Add that")
        return self


class ButtonSettings(Model):
    """Each button joins its pin to ground."""

    next_page: Pin | None = None
    dismiss: Pin | None = None
    on_off: Pin | None = None
    brightness: Pin | None = None
    send: tuple[Sender, ...] = ()

    @model_validator(mode="after")
    def _has_a_button(self) -> Self:
        if not self.senders():
            raise ValueError("has no button. Give a pin to one, such as on_off = 17")
        return self

    def senders(self) -> dict[str, Sender]:
        """Return every button, by its key in the settings."""
        named = {
            f"buttons.{key}": Sender(pin=pin, command=command)
            for key, command in _COMMANDS_BY_KEY.items()
            if (pin := getattr(self, key)) is not None
        }
        return named | {f"buttons.send[{at}]": sender for at, sender in enumerate(self.send)}


class LightSensorSettings(Model):
    """A light-dependent resistor charges a capacitor: the more light, the sooner."""

    pin: Pin
    bright_ms: Number = Field(2, ge=0.1, le=2000)
    dark_ms: Number = Field(200, ge=0.1, le=2000)
    min_percent: Number = Field(10, ge=0, le=100)

    @model_validator(mode="after")
    def _dark_is_slower(self) -> Self:
        if self.dark_ms <= self.bright_ms:
            raise ValueError(
                f"has dark_ms = {self.dark_ms:g} and bright_ms = {self.bright_ms:g}, but the "
                "capacitor charges more slowly in the dark. Make dark_ms the larger"
            )
        return self
