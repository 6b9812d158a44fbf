"""The settings tables of the buttons and the light sensor."""

from typing import Self

from pydantic import Field, model_validator

from ..model import Model, Number
from .pins import Pin


class ButtonSettings(Model):
    """Each button joins its pin to ground."""

    next_page: Pin | None = None
    dismiss: Pin | None = None
    on_off: Pin | None = None
    brightness: Pin | None = None

    @model_validator(mode="after")
    def _has_a_button(self) -> Self:
        if all(pin is None for _, pin in self):
            raise ValueError("has no button. Give a pin to one, such as on_off = 17")
        return self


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
