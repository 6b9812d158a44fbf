"""The settings table of AWTRIX's API."""

from pydantic import Field

from ..model import Model, Number
from .mqtt import Topic


class AwtrixSettings(Model):
    prefix: Topic = "awtrix"
    appear_as_awtrix: bool = False
    color: str = Field("#ffffff", pattern=r"^#?[0-9a-fA-F]{6}$")
    uppercase: bool = True
    scroll_percent: Number = Field(100, ge=1, le=1000)
